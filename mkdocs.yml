site_name: Wildfire risk dashboard
theme:
  name: material
  font: false
