"""Finds what is not Russian in a text."""

import re

# Names, symbols and functions, which are the same in Russian.
_KEPT = [
    "Guardband",
    "OIML",
    "ISO",
    "JCGM",
    "ILAC",
    "DKD",
    "GRR",
    "ndc",
    "ppm",
    "Max",
    "psi",
    "GUM",
    "TUR",
    "TAR",
    "RSS",
    "NCSL",
    "NIST",
    "StRD",
    "Wampler",
    "REML",
    "Excel",
    "Word",
    "PDF",
    "PNG",
    "SVG",
    "CSV",
    "English",
    "sqrt",
    "exp",
    "log",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "abs",
    "min",
    "max",
    "hypot",
    "kelvin",
    "Ctrl",
    "Enter",
    "Shift",
    "IIII",
    "III",
]
_SYMBOL = re.compile(r"\w+_\w+")
_CLAUSE = re.compile(
    r"\d\d\.\d\d\.\d{4}|"
    r"\b(G.19|GUM|ISO.\d+|21748|50\.1\.062|5725-2|8\.878|JCGM.\d+|Guardband)[,\s]+\d[^)]*"
    r"|R.76-1,.[\d.]+|8\.878|8\.401|50\.1\.062|Z540\.3|пункте [\d.]+|\((\d[\d.]*|,| |и|[A-C]\.)+\)"
)


def foreign(text):
    """English words, and numbers with a decimal point."""
    text = _SYMBOL.sub("", text)
    words = [word for word in re.findall(r"[A-Za-z]{3,}", text) if word not in _KEPT]
    words += re.findall(r"ISO\S* (?:2174[89]|5725)", text)  # these have Russian numbers
    return words + re.findall(r"\d+\.\d+", re.sub(r"[A-C]\.\d\.\d", "", _CLAUSE.sub("", text)))
