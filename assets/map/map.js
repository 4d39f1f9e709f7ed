// Draws outlines, towns and cells on a Leaflet map once, then recolours them for each view.
// `chose` is called with the number of a cell that is clicked, if the view is clickable.
// Every name is written with textContent, so a user's text is never parsed.
window.wildfireMap = function (map, base, chose) {
  const MOST_SVG_CELLS = 2500, MOST_SVG_POINTS = 400, FRAME_MS = 110, PIXELS_A_TOWN = 26000;
  const CREDIT = '© <a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noopener">OpenStreetMap</a> contributors';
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
  if (base.credit) map.attributionControl.addAttribution(base.credit);
  // Outside a territory, the points fade with the cells.
  const middle = base.territory.length ? ["points", "grey", "veil", "borders"] : ["borders", "points"];
  ["land", "cells", ...middle, "towns"].forEach((name, order) => {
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
  // An animated zoom would still be under way at the next fit, which Leaflet would then ignore.
  map.fitBounds([[south, west], [north, east]], { animate: false });
  const renderer = (base.cells.length > MOST_SVG_CELLS ? L.canvas : L.svg)({ pane: "cells" });
  const plain = { renderer, smoothFactor: 0, stroke: false, fillOpacity: 0, interactive: false };
  const shapeOf = (cell, style) =>
    base.cut[cell] ? L.polygon(base.cut[cell], style) : L.rectangle(square(base.cells[cell]), style);
  const middleOf = (cell) => shapeOf(cell).getBounds().getCenter();
  const ruled = { stroke: base.cells.length <= MOST_SVG_CELLS, className: "cell" };
  const cells = base.cells.map((_, cell) => shapeOf(cell, { ...plain, ...ruled }));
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
    box.style.setProperty("--legend", `${legend.offsetHeight}px`);
    thinTicks();
    if (!box.clientWidth || followGroup() || touched) return;
    const margins = { paddingTopLeft: [8, 8], paddingBottomRight: [8, legend.offsetHeight + 8] };
    const focus = view?.focus.flatMap((cell) => square(base.cells[cell]));
    map.fitBounds(focus?.length ? focus : [[south, west], [north, east]], { ...margins, animate: false });
  }

  // The maps of a group share a middle, and a zoom counted from the one that fits each one's frame.
  // Session storage tells the other frames of the same tab, and those that are drawn later.
  const groupKey = () => `wildfire-zoom ${view.group} ${base.bounds}`;
  const fittingZoom = () => map.getBoundsZoom([[south, west], [north, east]], false, [16, legend.offsetHeight + 16]);
  function leadGroup() {
    if (!view?.group || !touched) return;
    sessionStorage.setItem(groupKey(), JSON.stringify([map.getCenter(), map.getZoom() - fittingZoom()]));
  }

  function followGroup() {
    const shared = view?.group && JSON.parse(sessionStorage.getItem(groupKey()));
    if (!shared) return false;
    touched = false;
    map.setView(shared[0], fittingZoom() + shared[1], { animate: false });
    return true;
  }

  function thinTicks() {
    const ticks = [...legend.querySelectorAll(".ramp span")].filter((tick) => tick.textContent);
    const edges = ticks.map((tick) => tick.getBoundingClientRect());
    const crowded = edges.some((edge, at) => at && edge.left < edges[at - 1].right + 3);
    // With an even number, the outer ones of each half stay, so that the two signs match.
    const place = (at) => (ticks.length % 2 || at < ticks.length / 2 ? at : ticks.length - 1 - at);
    const middle = (at) => !(ticks.length % 2) && place(at) === ticks.length / 2 - 1;
    ticks.forEach((tick, at) => (tick.style.visibility = crowded && (place(at) % 2 || middle(at)) ? "hidden" : ""));
  }

  // After the first fit, so that every shape is projected once.
  function drawBase() {
    outline(base.land, "land", "land");
    outline(base.counties, "borders", "county");
    outline(base.land, "borders", "border");
    cells.forEach((cell) => cell.addTo(map));
    if (!base.territory.length) return;
    const still = { interactive: false, smoothFactor: 0.3 };
    for (const pane of ["grey", "veil"]) outline(base.veil, pane, pane);
    for (const className of ["halo thin", "territory"])
      L.polygon(base.territory, { ...still, pane: "borders", className }).addTo(map);
    box.classList.add("narrowed");
  }

  // Towns come most prominent first. Each takes the side with fewer cells, or else the other.
  function labelTowns() {
    towns.clearLayers();
    box.dataset.closer = Math.round(map.getZoom() - fittingZoom());
    const size = map.getSize(), bottom = size.y - legend.offsetHeight;
    const taken = (view?.numbered ? view.chosen : []).map((cell) => {
      const { x, y } = map.latLngToContainerPoint(middleOf(cell));
      return { left: x - 5, right: x + 5, y };
    });
    let room = Math.max((size.x * bottom) / PIXELS_A_TOWN, 5);
    for (const [lon, lat, name, own] of base.towns) {
      const { x, y } = map.latLngToContainerPoint([lat, lon]), width = 10 + 6.6 * name.length;
      if (x < 0 || x > size.x || y < 10 || y > bottom - 8) continue;
      if (room-- <= 0) break;
      const overCells = (left) => cellAt(map.containerPointToLatLng([left + width / 2, y])) !== undefined;
      const isFree = (left) =>
        left >= 0 && left + width <= size.x && !(left < 40 && y < 70) &&
        !taken.some((t) => left < t.right + 6 && t.left < left + width + 6 && Math.abs(t.y - y) < 14);
      const left = [x, x - width].filter(isFree).sort((a, b) => overCells(a) - overCells(b))[0];
      if (left === undefined) continue;
      taken.push({ left, right: left + width, y });
      const html = make("span", document.createDocumentFragment(), "", name);
      const className = ["town", left < x && "leftward", !own && "outside"].filter(Boolean).join(" ");
      const icon = L.divIcon({ html, className, iconSize: [5, 5] });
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
    if (view.numbered)
      return chosen.forEach((cell, order) => {
        const icon = L.divIcon({ html: String(order + 1), className: "number", iconSize: [17, 17] });
        const zIndexOffset = 1000 * (chosen.length - order);
        L.marker(middleOf(cell), { icon, zIndexOffset, pane: "towns", interactive: false, keyboard: false }).addTo(marks);
      });
    for (const className of ["halo", "chosen"])
      for (const cell of chosen)
        shapeOf(cell, { pane: "borders", className, interactive: false }).addTo(marks);
  }

  function drawLegend() {
    legend.replaceChildren();
    const colours = view[isDark() ? "dark" : "light"];
    const key = make("div", legend, view.ticks.length ? "key" : "key named");
    make("b", key, "", view.title);
    if (view.ticks.length) {
      const ramp = make("div", key, "ramp");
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
    if (base.territory.length && !view.focus.length) swatch("Faded: outside the territory", "color-mix(in srgb, var(--ink) 14%, var(--paper))");
    if (view.numbered) swatch(view.numbered, "var(--ink)", "dot");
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
    chose(cell);
  });
  map.on("moveend", labelTowns).on("moveend", leadGroup).on("dragstart dblclick boxzoomstart keydown", () => (touched = true));
  window.addEventListener("storage", ({ key }) => view?.group && key === groupKey() && followGroup());
  box.querySelector(".leaflet-control-zoom")?.addEventListener("click", () => (touched = true), true);
  [box, legend].forEach((node) => new ResizeObserver(fit).observe(node));

  return function show(next) {
    const first = !view, moved = String(view?.focus) !== String(next.focus);
    view = next;
    touched &&= !moved;
    drawLegend();
    thinTicks();
    if (legendHeight !== (legendHeight = legend.offsetHeight) || moved) fit();
    shown = bytes(view.classes);
    box.classList.toggle("tiled", Boolean(view.tiles));
    box.classList.toggle("focused", view.focus.length > 0);
    tiles?.remove();
    tiles = view.tiles ? L.tileLayer(view.tiles, { attribution: CREDIT }).addTo(map) : null;
    sea.clearLayers();
    if (view.sea)
      for (const at of base.sea)
        L.rectangle(square(at), { ...plain, className: "sea", stroke: true, weight: 0.5, color: view.sea, fillOpacity: 0.4 }).addTo(sea);
    paint(shown);
    drawPoints(view.points);
    outlineCells(view.chosen);
    drawPlayer();
    if (first) drawBase();
    if (view.numbered) labelTowns();
    box.setAttribute("role", "group");
    box.ariaLabel = `Map: ${view.title}`;
    box.dataset.title = view.title;
    box.dataset.chosen = view.chosen.join();
  };
};
