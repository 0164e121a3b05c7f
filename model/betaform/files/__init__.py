"""Read and write files safely, whatever their encoding, and on drives that may stall."""
