"""Ground reinforced with columns of any kind (复合地基): their layouts, its capacity, and the bedding on top."""
