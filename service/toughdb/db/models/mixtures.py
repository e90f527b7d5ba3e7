"""The fits for inhomogeneous steel."""

import sqlalchemy as sa

from toughdb.db.models.base import plain, result_table

mixture_results = result_table(
    "mixture_results",
    sa.Column("model", sa.Text, nullable=False),
    sa.Column("n_used", sa.Integer, nullable=False),
    *plain(sa.Double, "t0_c ta_c tb_c pa mean_c sd_c log_likelihood log_likelihood_gain"),
    sa.Column("preferred", sa.Boolean),
    *plain(sa.Double, "kjc_5pct_mpa_sqrt_m t0_5pct_c"),
)
