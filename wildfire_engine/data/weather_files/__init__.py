"""Station tables, CIMIS archives and NetCDF grids in; weather out."""
