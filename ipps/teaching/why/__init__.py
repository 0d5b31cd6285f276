"""Why a schedule is as it is: where each part's time goes, and how far an operation could slip."""
