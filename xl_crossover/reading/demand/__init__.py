"""What the demand table means, as transactions or as a period per column."""
