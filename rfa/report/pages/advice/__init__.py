"""What to change: the largest losses, the causes of a miss, and the changes that are tried on them."""
