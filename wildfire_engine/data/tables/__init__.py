"""Any supported file in; tables of text with named columns out."""
