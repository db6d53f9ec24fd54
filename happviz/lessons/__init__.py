"""What one lesson alone needs: a module for each, named after its notebook."""
