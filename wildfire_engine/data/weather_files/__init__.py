"""Reading station tables, CIMIS archives and NetCDF grids into daily weather."""
