"""Questions to settle before or after a test (OIML G 19, 6, 7 and annex F; JCGM 106, 9.5)."""
