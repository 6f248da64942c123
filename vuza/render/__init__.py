"""A canon as a picture or as sound. Voice k plays the inner rhythm from the k-th onset of the outer one."""
