"""Components of variance: ANOVA, REML and what follows from them."""
