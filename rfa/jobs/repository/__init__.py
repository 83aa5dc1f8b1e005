"""What a repository of specs needs: finding them, their figures, their baselines, and printing the results."""
