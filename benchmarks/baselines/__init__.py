"""What the product is measured against. None of it imports the product."""
