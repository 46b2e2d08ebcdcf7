"""Whether a run passes: the checks on its assessments, and the points that hold it open."""
