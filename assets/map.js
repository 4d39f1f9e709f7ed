// Draws outlines, towns and cells on a Leaflet map once, then recolours them for each view.
// Every name is written with textContent, so a user's text is never parsed.
window.wildfireMap = function (map, base) {
  const MOST_SVG_CELLS = 2500, MOST_SVG_POINTS = 400, FRAME_MS = 110;
  const box = map.getContainer();
  const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const make = (tag, parent, className, text) => {
    const node = parent.appendChild(document.createElement(tag));
    if (className) node.className = className;
    if (text !== undefined) node.textContent = text;
    return node;
  };
  const isDark = () => {
    const [red, green, blue] = getComputedStyle(box).color.match(/[\d.]+/g).map(Number);
    return red + green + blue > 384;
  };
  box.classList.add("wildfire-map");
  map.attributionControl.setPrefix(false);
  ["land", "cells", "borders", "points", "towns"].forEach((name, order) => {
    Object.assign(map.createPane(name).style, { zIndex: 300 + order, pointerEvents: "none" });
  });
  const outline = (shape, pane, className) =>
    shape && L.geoJSON(shape, { pane, className, interactive: false }).addTo(map);
  const square = ([east, north]) => {
    const [west, south] = [base.origin[0] + east * base.size, base.origin[1] + north * base.size];
    return [[south, west], [south + base.size, west + base.size]];
  };

  let view = null, shown = null, timer = null, tiles = null, touched = false, legendHeight = null;
  const [west, south, east, north] = base.bounds;
  map.fitBounds([[south, west], [north, east]]);
  const renderer = (base.cells.length > MOST_SVG_CELLS ? L.canvas : L.svg)({ pane: "cells" });
  const plain = { renderer, smoothFactor: 0, stroke: false, fillOpacity: 0, interactive: false };
  const cells = base.cells.map((at) => L.rectangle(square(at), { ...plain, className: "cell" }));
  const index = new Map(base.cells.map((at, cell) => [String(at), cell]));
  const cellAt = ({ lng, lat }) =>
    index.get(String([lng - base.origin[0], lat - base.origin[1]].map((d) => Math.floor(d / base.size))));
  const [sea, marks, dots, towns] = [0, 1, 2, 3].map(() => L.layerGroup().addTo(map));
  const [fewDots, manyDots] = [L.svg, L.canvas].map((kind) => kind({ pane: "points" }));
  if (base.simulated) make("div", box, "badge", "Simulated data");
  const legend = make("div", box, "legend"), player = make("div", box, "player");
  [legend, player].forEach(L.DomEvent.disableClickPropagation);

  function fit() {
    map.invalidateSize({ animate: false });
    box.classList.toggle("narrow", box.clientWidth < 330);
    if (touched || !box.clientWidth) return;
    const margins = { paddingTopLeft: [4, 4], paddingBottomRight: [4, legend.offsetHeight + 4] };
    map.fitBounds([[south, west], [north, east]], { ...margins, animate: false });
  }

  // After the first fit, so that every shape is projected once.
  function drawBase() {
    outline(base.land, "land", "land");
    outline(base.counties, "borders", "county");
    outline(base.land, "borders", "border");
    cells.forEach((cell) => cell.addTo(map));
  }

  function labelTowns() {
    towns.clearLayers();
    const size = map.getSize(), taken = [];
    for (const [lon, lat, name] of base.towns) {
      const { x, y } = map.latLngToContainerPoint([lat, lon]), right = x + 10 + 6 * name.length;
      if (x < 0 || y < 10 || right > size.x || y > size.y - legend.offsetHeight - 8) continue;
      if (taken.some((t) => x < t.right + 30 && t.x < right + 30 && Math.abs(t.y - y) < 42)) continue;
      taken.push({ x, y, right });
      const html = make("span", document.createDocumentFragment(), "", name);
      const icon = L.divIcon({ html, className: "town", iconAnchor: [2, 8] });
      L.marker([lat, lon], { icon, pane: "towns", interactive: false, keyboard: false }).addTo(towns);
    }
  }

  function paint(classes) {
    const colours = view[isDark() ? "dark" : "light"];
    cells.forEach((cell, number) => {
      const fillColor = colours[classes[number]] || "transparent";
      if (cell.options.fillColor !== fillColor) cell.setStyle({ fillColor, fillOpacity: view.tiles ? 0.6 : 0.92 });
    });
  }

  function drawPoints(points) {
    dots.clearLayers();
    const many = points.length > MOST_SVG_POINTS;
    const style = { renderer: many ? manyDots : fewDots, className: "fire", interactive: false };
    for (const [lon, lat, kind] of points) {
      const { colour: fillColor, radius } = view.kinds[kind];
      const edge = many ? { stroke: false, fillOpacity: 0.75 } : { color: "#111", weight: 1.2, fillOpacity: 1 };
      L.circleMarker([lat, lon], { ...style, ...edge, fillColor, radius }).addTo(dots);
    }
  }

  function outlineCells(chosen) {
    marks.clearLayers();
    for (const className of ["halo", "chosen"])
      for (const cell of chosen)
        L.rectangle(square(base.cells[cell]), { pane: "borders", className, interactive: false }).addTo(marks);
  }

  function drawLegend() {
    legend.replaceChildren();
    const colours = view[isDark() ? "dark" : "light"];
    const key = make("div", legend, view.ticks.length ? "key" : "key named");
    make("b", key, "", view.title);
    if (view.ticks.length) {
      const ramp = make("div", key, view.ticks.length % 2 ? "ramp crowded" : "ramp");
      [...view.ticks, ""].forEach((tick, band) => {
        const block = make("i", ramp);
        block.style.background = colours[band];
        make("span", block, "", tick);
      });
    }
    const list = make("div", view.ticks.length ? legend : key, "swatches");
    const swatch = (label, colour, className) => {
      const item = make("span", list);
      make("i", item, className).style.background = colour;
      item.append(label);
    };
    const first = view.ticks.length ? view.ticks.length + 1 : 0;
    view.names.forEach((name, order) => swatch(name, colours[first + order]));
    if (view.sea) swatch("Masked: sea", view.sea);
    view.kinds.forEach(({ label, colour }) => swatch(label, colour, "dot"));
  }

  function drawPlayer() {
    clearInterval(timer);
    player.replaceChildren();
    player.style.display = view.film ? "" : "none";
    if (!view.film) return;
    const { labels, points } = view.film, frames = bytes(view.film.classes);
    const [button, slider, label] = [make("button", player, "", "Play"), make("input", player), make("output", player)];
    Object.assign(slider, { type: "range", min: 0, max: labels.length - 1, value: view.film.start, ariaLabel: "Day" });
    const showFrame = () => {
      const at = Number(slider.value);
      shown = frames.subarray(at * cells.length, (at + 1) * cells.length);
      label.textContent = labels[at];
      paint(shown);
      drawPoints(points[at]);
    };
    const pause = () => { clearInterval(timer); button.textContent = "Play"; };
    slider.oninput = () => { pause(); showFrame(); };
    button.onclick = () => {
      if (button.textContent === "Pause") return pause();
      button.textContent = "Pause";
      timer = setInterval(() => { slider.value = (Number(slider.value) + 1) % labels.length; showFrame(); }, FRAME_MS);
    };
    showFrame();
  }

  const tip = L.tooltip({ direction: "top", offset: [0, -8], opacity: 1 });
  map.on("mousemove", ({ latlng }) => {
    const cell = cellAt(latlng);
    box.style.cursor = cell !== undefined && view?.clickable ? "pointer" : "";
    if (cell === undefined || !view) return map.closeTooltip(tip);
    const text = [base.places[cell], view.details[cell]].filter(Boolean).join("\n");
    map.openTooltip(tip.setLatLng(latlng).setContent(make("span", document.createDocumentFragment(), "", text)));
  });
  map.on("mouseout", () => map.closeTooltip(tip));
  map.on("click", ({ latlng }) => {
    const cell = cellAt(latlng);
    if (cell === undefined || !view?.clickable) return;
    outlineCells([cell]);
    // Straight to Streamlit: streamlit-folium's own reports wait a quarter of a second.
    const message = { type: "streamlit:setComponentValue", dataType: "json", value: { cell, at: Date.now() } };
    window.parent.postMessage({ isStreamlitMessage: true, ...message }, "*");
  });
  map.on("moveend", labelTowns).on("dragstart dblclick", () => (touched = true));
  box.querySelector(".leaflet-control-zoom")?.addEventListener("click", () => (touched = true), true);
  [box, legend].forEach((node) => new ResizeObserver(fit).observe(node));
  // Streamlit announces a change of theme by message.
  window.addEventListener("message", () => setTimeout(() => view && (paint(shown), drawLegend())));

  return function show(next) {
    const first = !view;
    view = next;
    drawLegend();
    if (legendHeight !== (legendHeight = legend.offsetHeight)) fit();
    shown = bytes(view.classes);
    box.classList.toggle("tiled", Boolean(view.tiles));
    tiles?.remove();
    tiles = view.tiles ? L.tileLayer(view.tiles, { attribution: "© OpenStreetMap contributors" }).addTo(map) : null;
    sea.clearLayers();
    if (view.sea)
      for (const at of base.sea)
        L.rectangle(square(at), { ...plain, className: "sea", stroke: true, weight: 0.5, color: view.sea, fillOpacity: 0.4 }).addTo(sea);
    paint(shown);
    drawPoints(view.points);
    outlineCells(view.chosen);
    drawPlayer();
    if (first) drawBase();
    box.dataset.title = view.title;
    box.dataset.chosen = view.chosen.join();
  };
};
