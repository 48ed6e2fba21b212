"""The calculation book: one document, built from a design and rendered as HTML and as DOCX."""
