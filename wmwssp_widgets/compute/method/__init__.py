"""The method of Happ, Bathke and Brunner (2019), a file for each lesson; other authors apart."""
