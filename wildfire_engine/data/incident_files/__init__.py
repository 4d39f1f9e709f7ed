"""Reading tables into incidents and a cleaning report."""
