from tests.support import computed, made, read_csv, rows_of

GUM_H1 = "l_s + d0 + d1 + d2 - l_s*(d_alpha*(theta_bar + Delta) + alpha_s*d_theta)"
JCGM_9_3 = "(m_Rc + dm_Rc)*(1 + (rho_a - 1.2)*(1/rho_W - 1/rho_R)) - 100000"


def budget(formula, *rows, header="name value size unit dof", **changes):
    return made(
        "budget", has_formula=formula is not None, formula=formula or "", readings=rows_of(header, *rows), **changes
    )


def result(*arguments, **changes):
    return computed("budget", budget(*arguments, **changes))


def published(example, formula, **changes):
    ways = {"u": "standard", "half_width": "bound"}
    rows = [
        (
            row["input"],
            row["estimate"],
            row["parameter"],
            row["unit"],
            row["dof"],
            ways[row["parameter_kind"]],
            row["distribution"],
        )
        for row in read_csv("reference/budget_inputs.csv")
        if row["example"] == example
    ]
    return result(formula, *rows, header="name value size unit dof given distribution", **changes)
