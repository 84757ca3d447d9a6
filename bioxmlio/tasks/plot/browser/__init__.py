"""A genome browser in one page: igv.js, with the residues and the tracks inside the file."""
