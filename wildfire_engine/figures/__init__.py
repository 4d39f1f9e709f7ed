"""Results in; plotly figures, folium maps, sentences and the briefing out."""
