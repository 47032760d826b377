function (map, plan) {
  const container = map.getContainer();
  container.classList.add("prip-map");
  container.classList.toggle("prip-dark", plan.dark);
  container.style.setProperty("--ink", plan.ink);
  container.style.setProperty("--background", plan.background);

  const legend = L.control({ position: "bottomleft" });
  legend.onAdd = () => Object.assign(L.DomUtil.create("div", "prip-legend"), { innerHTML: plan.legend });
  legend.addTo(map);
  if (!plan.sketch) L.control.scale({ imperial: false, position: "topright" }).addTo(map);

  // A map in a tab or a new frame gets its size late, so fit it whenever the size changes.
  const bounds = L.latLngBounds(plan.sites.map((site) => site.at));
  function fit() {
    const below = legend.getContainer().offsetHeight + 36;
    map.invalidateSize({ animate: false });
    map.fitBounds(bounds, {
      paddingTopLeft: [24, 24], paddingBottomRight: [24, below], maxZoom: plan.sketch ? 4 : 15, animate: false,
    });
  }
  fit();
  new ResizeObserver(() => container.clientWidth && container.clientHeight && fit()).observe(container);
  // The wheel scrolls the page until the map is clicked.
  map.on("click", () => map.scrollWheelZoom.enable()).on("mouseout", () => map.scrollWheelZoom.disable());

  function add(layer, tip) {
    return layer.bindTooltip(tip, { sticky: true, direction: "auto" }).addTo(map);
  }
  function icon(at, className, html, size, anchor) {
    return L.marker(at, { keyboard: false, icon: L.divIcon({ className, html, iconSize: size, iconAnchor: anchor }) });
  }

  for (const trip of plan.trips) {
    const from = plan.sites[trip.from], to = plan.sites[trip.to];
    const style = { color: plan.courier, weight: 2, dashArray: "5 5", className: "prip-transfer" };
    add(L.polyline([from.at, to.at], style), trip.tip);
    const way = map.project(to.at, 20).subtract(map.project(from.at, 20));
    const turn = `rotate(${Math.atan2(way.y, way.x)}rad) translateX(${-to.radius - 6}px)`;
    const head = `<i style="background:${plan.courier};transform:${turn}"></i>`;
    icon(to.at, "prip-arrow", head, [12, 10]).addTo(map);
  }
  for (const route of plan.routes) {
    add(L.polyline(route.line, { color: route.colour, weight: 3.5, className: "prip-route" }), route.tip);
  }
  const [center, ...hospitals] = plan.sites;
  // Small hospitals go on top, so that large ones don't hide them.
  for (const site of hospitals.sort((a, b) => b.radius - a.radius)) {
    const style = { radius: site.radius, fillColor: site.fill, fillOpacity: 1, color: plan.ink, weight: 1 };
    add(L.circleMarker(site.at, { ...style, className: "prip-hospital" }), site.tip);
  }
  for (const route of plan.routes) {
    route.stops.forEach((index, order) => {
      const site = plan.sites[index], aside = 0.5 * site.radius;
      const badge = `<b style="border-color:${route.colour}">${order + 1}</b>`;
      add(icon(site.at, "prip-stop", badge, [16, 15], [-aside, 15 + aside]), site.tip);
    });
  }
  add(icon(center.at, "prip-center", "+", [20, 20]).setZIndexOffset(1000), center.tip);
}
