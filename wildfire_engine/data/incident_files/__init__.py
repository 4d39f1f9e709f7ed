"""Tables in; incidents and a cleaning report out."""
