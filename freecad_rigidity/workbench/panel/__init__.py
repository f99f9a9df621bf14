"""The dock, and the panel in it: a header over the pages or Explore."""
