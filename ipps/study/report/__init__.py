"""Those figures as words, tables and files."""
