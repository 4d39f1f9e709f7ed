"""Turns results into plotly figures, maps, sentences and the briefing."""
