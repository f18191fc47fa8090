"""What any T-matrix gives: far fields, widths and maps."""
