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
  function icon(at, className, html, iconSize) {
    return L.marker(at, { keyboard: false, icon: L.divIcon({ className, html, iconSize }) });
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
  const stops = plan.routes.flatMap((route) => route.stops.map((index, order) => {
    const site = plan.sites[index], badge = `<b style="border-color:${route.colour}">${order + 1}</b>`;
    return { site, marker: add(icon(site.at, "prip-stop", badge, [20, 16]), site.tip) };
  }));
  // Each stop's number goes on the side of its hospital where it covers least.
  function placeNumbers() {
    const taken = plan.sites.map((site) => ({ at: map.project(site.at), room: site.radius + 7, weight: 1 }));
    const cover = (at) => taken.reduce((sum, it) => sum + it.weight * Math.max(it.room - at.distanceTo(it.at), 0), 0);
    for (const { site, marker } of stops) {
      const sides = [-1, -3, 1, 3, -2, 0, 2, 4].map((eighth) => {
        const way = L.point(Math.cos((eighth * Math.PI) / 4), Math.sin((eighth * Math.PI) / 4));
        const at = map.project(site.at).add(way.multiplyBy(site.radius + 7));
        return { at, cover: Math.round(cover(at)) };
      });
      const { at } = sides.reduce((best, side) => (side.cover < best.cover ? side : best));
      taken.push({ at, room: 20, weight: 4 });
      marker.setLatLng(map.unproject(at));
    }
  }
  placeNumbers();
  map.on("zoomend", placeNumbers);
  add(icon(center.at, "prip-center", "+", [20, 20]).setZIndexOffset(1000), center.tip);
}
