"""What every part of a design uses: errors, phrases, checks, the verdict, array types and limits on size."""
