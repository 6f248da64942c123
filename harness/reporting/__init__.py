"""Tables, plots and the HTML report, all made from a stored folder alone."""
