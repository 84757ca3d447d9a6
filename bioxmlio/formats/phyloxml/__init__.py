"""phyloXML 1.00, 1.10 and 1.20."""
