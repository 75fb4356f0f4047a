"""What the program's symbols and abbreviations stand for."""

import re
from functools import cache

from engine.i18n import N_, _

MEANINGS = {
    "MPE": N_("maximum permissible error: how large the instrument's error may be"),
    "TUR": N_("test uncertainty ratio: the MPE over the expanded uncertainty of the error"),
    "TAR": N_("test accuracy ratio: the instrument's MPE over the standard's"),
    "C_m": N_("measurement capability index: the width between the limits over four standard uncertainties"),
    "X_N": N_("normalising value: what the per cent of an accuracy class is taken of"),
    "X_k": N_("the end of the range that lies further from zero"),
    "Ê": N_("where the error lies between the lower limit, 0, and the upper, 1"),
    "p_c": N_("the probability that the true error lies within the limits"),
    "u": N_("standard uncertainty: like a standard deviation"),
    "U": N_("expanded uncertainty: the standard uncertainty times the coverage factor"),
    "k": N_("coverage factor: 2 gives about 95 % under a normal distribution"),
    "ν": N_("degrees of freedom: the more, the better an uncertainty is itself known"),
    "ν_eff": N_("effective degrees of freedom of the combined uncertainty"),
    "u_E": N_("standard uncertainty of the error"),
    "U_E": N_("expanded uncertainty of the error"),
    "u_S": N_("standard uncertainty from the measurement standard"),
    "U_S": N_("expanded uncertainty from the measurement standard"),
    "u_I": N_("standard uncertainty of the indication, such as from its resolution"),
    "u_rep": N_("standard uncertainty from the scatter of repeated readings"),
    "u_roc": N_("standard uncertainty from the rated operating conditions"),
    "f_E": N_("the part of the MPE that the uncertainty of the error may reach"),
    "f_S": N_("the part of the MPE that the standard's uncertainty may reach"),
    "u_c": N_("combined standard uncertainty"),
    "u_A": N_("standard uncertainty found from readings, by type A"),
    "u_B": N_("standard uncertainty found by other means, by type B"),
    "u_x": N_("standard uncertainty of x"),
    "u_y": N_("standard uncertainty of y"),
    "s_r": N_("repeatability standard deviation: the scatter within one laboratory"),
    "s_R": N_("reproducibility standard deviation: the scatter of results from different laboratories"),
    "s′_R": N_("reproducibility standard deviation, adjusted for this laboratory's own repeatability"),
    "s_L": N_("standard deviation between laboratories"),
    "s_l": N_("this laboratory's own repeatability standard deviation"),
    "s_w": N_("standard deviation of the results in the check of bias"),
    "s_D": N_("standard deviation that the bias found would have in a laboratory that is in control"),
    "s_inst": N_("standard deviation between instruments"),
    "s_inh": N_("standard deviation from the inhomogeneity of the material"),
    "σ_pt": N_("standard deviation for proficiency assessment"),
    "%GRR": N_("repeatability and reproducibility of the gauge, as a share of the total scatter or of the tolerance"),
    "ndc": N_("number of distinct categories of parts that the gauge can tell apart"),
}


@cache
def _known(mpe: str) -> tuple[dict[str, str], re.Pattern[str]]:
    """With a language's own abbreviation for the MPE."""
    meanings = MEANINGS | {mpe: MEANINGS["MPE"]}
    symbols = "|".join(map(re.escape, sorted(meanings, key=len, reverse=True)))
    return meanings, re.compile(rf"(?<![\w′])({symbols})(?![^\W²])")


def explained(text: str) -> str:
    """A line for each symbol in the text."""
    meanings, pattern = _known(_("MPE"))
    return "\n".join(f"{symbol} — {_(meanings[symbol])}" for symbol in dict.fromkeys(pattern.findall(text)))
