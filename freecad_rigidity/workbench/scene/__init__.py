"""What is drawn over a sketch or an assembly in the 3D view, and the camera and mouse there."""
