"""The tables of Charpy tests, shifts and vessel components."""

from toughdb.presentation.table import ResultTable

CHARPY_CURVES = ResultTable(
    "Charpy curves",
    "condition orientation?page n_tested t28j_c t41j_c t41j_sd_c t68j_c upper_shelf_j page:t_expansion_c?"
    " page:t_shear_c? doubts",
    view="charpy",
)
CHARPY_TESTS = ResultTable(
    "Charpy tests",
    "specimen temperature_c energy_j lateral_expansion_mm? shear_pct? source_file source_row withdrawn_reason?"
    " page:action_link?",
    view="charpy_tests",
)
MATERIAL_CHARPY_TESTS = ResultTable(CHARPY_TESTS.title, f"condition orientation? {CHARPY_TESTS.columns}")
COMPONENTS = ResultTable(
    "Vessel components",
    "terminal:plant component page:material? page:plant? efpy page:fluence_n_cm2 basis page:art_quarter_c"
    " page:art_three_quarter_c rt_pts_c rt_pts_f page:screening_limit_f to_limit_c limiting doubts",
    "The limiting component is the one nearest its screening limit at that service time.",
    view="components",
)
SHIFTS = ResultTable(
    "Shifts",
    "page:material? page:plant? condition orientation?page fluence_n_cm2 t0_shift_c?page page:t0_shift_sd_c?"
    " t0_shift_valid?page t41j_shift_c terminal:t41j_shift_from page:upper_shelf_drop_pct? e900_shift_c"
    " rg199_shift_c doubts",
    view="surveillance",
    terminal_title="Shifts in °C",
)
CHEMISTRY_FACTORS = ResultTable(
    "Chemistry factors",
    "page:material table_cf_f fitted_cf_f n_capsules largest_residual_f scatter_passes doubts",
    "Scatter is one of five criteria for credible data. The other four are for the engineer to judge.",
    terminal_title="Chemistry factor",
)
PLANTS = ResultTable(
    "Plants",
    "plant n_capsules component efpy rt_pts_c rt_pts_f to_limit_c doubts",
    labels={"component": "Limiting component at end of life"},
)
