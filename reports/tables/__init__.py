"""Tables of plain text, built once and rendered for the terminal, the PDF, LaTeX and Markdown."""
