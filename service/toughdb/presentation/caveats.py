"""What must be said wherever a quantity is shown."""

CONFIDENCE_CAVEAT = "Confidence covers sampling scatter alone, not bias or inhomogeneity."
SIGMA_C_CAVEAT = (
    "σc is an estimate of the J–Q model, not a measurement. It follows the assumed stress field, and may be"
    " a fifth off for a steel that hardens differently."
)
