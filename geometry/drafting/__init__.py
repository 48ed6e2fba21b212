"""Drawing at a scale, pages, frames and the PDF. It knows no treatment."""
