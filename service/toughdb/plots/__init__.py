"""The plots of the command line, the web pages and the reports. Each reads in greyscale."""
