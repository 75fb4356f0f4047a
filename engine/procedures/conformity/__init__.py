"""Conformity decisions by OIML G 19, with JCGM 106 and ILAC-G8. Bare clause numbers are G 19's."""
