"""Settlement to GB 50007-2011 section 5.3, under all the loads of a site."""
