// Draws the scene with its own depth buffer on a 2D canvas, so it needs no graphics driver.
"use strict";
(() => {
  const scene = JSON.parse(document.getElementById("scene").textContent);
  const unpack = (name, Type) => new Type(Uint8Array.from(atob(scene[name]), c => c.charCodeAt(0)).buffer);
  const points = unpack("points", Int16Array), triangles = unpack("triangles", Uint32Array);
  const shades = unpack("shades", Uint8Array), dots = unpack("dots", Int16Array);
  const dotShades = unpack("dotShades", Uint8Array), next = unpack("next", Int32Array);
  const stops = scene.colours.map(c => [1, 3, 5].map(i => parseInt(c.slice(i, i + 2), 16)));
  const palette = Array.from({ length: 256 }, (_, shade) => {
    const at = (shade - 1) / 254 * (stops.length - 1), k = Math.min(Math.floor(at), stops.length - 2);
    return shade ? stops[k].map((v, i) => v + (at - k) * (stops[k + 1][i] - v)) : [216, 219, 223];
  });
  const pixel = (shade, light) => {
    const [r, g, b] = palette[shade];
    return 0xff000000 | (b * light) << 16 | (g * light) << 8 | r * light;
  };
  const canvas = document.getElementById("view"), context = canvas.getContext("2d");
  const home = { yaw: 0.8, pitch: 0.55, radius: 0.62, x: 0, y: 0, z: 0 };
  let camera = { ...home }, chosen = -1, flight = 0, pending = false;

  function axes({ yaw, pitch }) {
    const c = Math.cos(yaw), s = Math.sin(yaw), cp = Math.cos(pitch), sp = Math.sin(pitch);
    return [[c, s, 0], [-s * sp, c * sp, cp], [s * cp, -c * cp, sp]];  // right, up, toward the eye
  }

  function project(source, unit, view, width, height) {
    const [r, u, e] = axes(view), scale = height / 2 / view.radius, out = new Float32Array(source.length);
    for (let i = 0; i < source.length; i += 3) {
      const x = source[i] * unit - view.x, y = source[i + 1] * unit - view.y, z = source[i + 2] * unit - view.z;
      out[i] = width / 2 + scale * (r[0] * x + r[1] * y);
      out[i + 1] = height / 2 - scale * (u[0] * x + u[1] * y + u[2] * z);
      out[i + 2] = scale * (e[0] * x + e[1] * y + e[2] * z);
    }
    return out;
  }

  function paint(view, width, height) {
    const p = project(points, 1 / 65534, view, width, height);
    const colour = new Int32Array(width * height).fill(-1), depth = new Float32Array(width * height).fill(-1e30);
    const face = new Int32Array(width * height).fill(-1);
    for (let t = 0; t < shades.length; t++) {
      const a = 3 * triangles[3 * t], b = 3 * triangles[3 * t + 1], c = 3 * triangles[3 * t + 2];
      const x0 = Math.max(0, Math.ceil(Math.min(p[a], p[b], p[c]))), x1 = Math.min(width - 1, Math.max(p[a], p[b], p[c]));
      const y0 = Math.max(0, Math.ceil(Math.min(p[a + 1], p[b + 1], p[c + 1])));
      const y1 = Math.min(height - 1, Math.max(p[a + 1], p[b + 1], p[c + 1]));
      if (x0 > x1 || y0 > y1) continue;
      const ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], uz = p[b + 2] - p[a + 2];
      const vx = p[c] - p[a], vy = p[c + 1] - p[a + 1], vz = p[c + 2] - p[a + 2];
      const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, nz = ux * vy - uy * vx;
      if (nz === 0) continue;
      const lit = Math.abs(-0.3 * nx - 0.55 * ny + 0.78 * nz) / Math.hypot(nx, ny, nz);
      const value = pixel(shades[t], shades[t] ? 0.85 + 0.15 * lit : 0.68 + 0.32 * lit);
      for (let y = y0; y <= y1; y++) for (let x = x0; x <= x1; x++) {
        const dx = x - p[a], dy = y - p[a + 1], s = (dx * vy - dy * vx) / nz, r = (dy * ux - dx * uy) / nz;
        if (s < -1e-4 || r < -1e-4 || s + r > 1.0001) continue;
        const z = p[a + 2] + s * uz + r * vz, i = y * width + x;
        if (z > depth[i]) { depth[i] = z; colour[i] = value; face[i] = t; }
      }
    }
    return { colour, depth, face };
  }

  function draw() {
    pending = false;
    const width = canvas.width, height = canvas.height, { colour, depth } = paint(camera, width, height);
    for (let i = width + 1; i < width * (height - 1); i++) {  // outlines, where the depth breaks
      const bend = Math.abs(depth[i - 1] + depth[i + 1] - 2 * depth[i]) + Math.abs(depth[i - width] + depth[i + width] - 2 * depth[i]);
      if (depth[i] > -1e29 && bend > 2.5) colour[i] = pixel(0, 0.4);
    }
    const d = project(dots, 1 / 65534, camera, width, height), size = shades.length ? 2 : 5;
    for (let k = 0; k < dotShades.length; k++) {
      const a = 3 * k, b = 3 * (next[k] < 0 ? k : next[k]), value = pixel(dotShades[k], 1);
      const steps = Math.min(Math.ceil(Math.hypot(d[b] - d[a], d[b + 1] - d[a + 1]) / 2) + 1, 2000);
      for (let step = 0; step < steps; step++) {
        const f = step / steps, cx = Math.round(d[a] + f * (d[b] - d[a])), cy = Math.round(d[a + 1] + f * (d[b + 1] - d[a + 1]));
        if (cx < size || cy < size || cx >= width - size || cy >= height - size) continue;
        if (d[a + 2] + f * (d[b + 2] - d[a + 2]) + 12 < depth[cy * width + cx]) continue;
        for (let y = cy - size; y <= cy + size; y++) colour.fill(value, y * width + cx - size, y * width + cx + size + 1);
      }
    }
    context.putImageData(new ImageData(new Uint8ClampedArray(colour.buffer), width, height), 0, 0);
    const hot = project(scene.hot.flatMap(h => h.slice(0, 3)), 1, camera, width, height), taken = [];
    context.font = "bold 19px sans-serif"; context.textAlign = "center"; context.textBaseline = "middle";
    for (const k of [chosen, ...scene.hot.keys()].filter(k => k >= 0 && (k < 10 || k === chosen))) {
      const x = hot[3 * k], y = hot[3 * k + 1];
      if (taken.some(([a, b]) => Math.hypot(a - x, b - y) < 30)) continue;
      taken.push([x, y]);
      context.lineWidth = 2; context.strokeStyle = "#1c2430"; context.fillStyle = k === chosen ? "#d55e00" : "#fff";
      context.beginPath(); context.moveTo(x, y); context.lineTo(x + 24, y - 30); context.stroke();
      context.beginPath(); context.arc(x + 24, y - 30, 15, 0, 7); context.fill(); context.stroke();
      context.fillStyle = k === chosen ? "#fff" : "#1c2430"; context.fillText(k + 1, x + 24, y - 29);
    }
    const [right, up] = axes(camera);
    context.fillStyle = "#586372";
    ["x", "y", "z"].forEach((name, k) => {
      context.beginPath(); context.moveTo(60, height - 60); context.lineTo(60 + 32 * right[k], height - 60 - 32 * up[k]); context.stroke();
      context.fillText(name, 60 + 45 * right[k], height - 60 - 45 * up[k]);
    });
  }

  function redraw() {
    if (!pending) requestAnimationFrame(draw);
    pending = true;
  }

  // Of a few directions, the one from which most of the damage round a point is in sight.
  function clearest(target) {
    let best = target, most = -1;
    for (const pitch of [0.55, -0.55]) for (let k = 0; k < 6; k++) {
      const view = { ...target, pitch, yaw: camera.yaw + ((k + 1) >> 1) * (k % 2 ? 1 : -1) * Math.PI / 3 };
      const { depth, face } = paint({ ...view, radius: view.radius / 3 }, 41, 41);
      let seen = depth[20 * 41 + 20] < 3 ? 5e4 : 0;
      face.forEach((t, i) => { if (t >= 0 && Math.abs(depth[i]) < 30) seen += shades[t]; });
      if (seen > 1.3 * most) { best = view; most = seen; }
    }
    return best;
  }

  function fly(target) {
    const from = { ...camera }, start = performance.now(), own = ++flight;
    (function step() {
      const t = Math.min((performance.now() - start) / 600, 1), f = t * t * (3 - 2 * t);
      if (own !== flight) return;
      for (const key in from) camera[key] = from[key] + f * (target[key] - from[key]);
      draw();
      if (t < 1) requestAnimationFrame(step);
    })();
  }

  const rows = document.querySelectorAll("#spots tbody tr");
  function choose(k) {
    chosen = k;
    rows.forEach((row, i) => row.classList.toggle("chosen", i === k));
    const [x, y, z, plate] = scene.hot[k] || [];
    fly(k < 0 ? home : clearest({ ...camera, x, y, z, radius: Math.min(9 * plate, 0.3) }));
  }
  rows.forEach((row, k) => {
    row.addEventListener("click", () => choose(k));
    row.addEventListener("keydown", event => { if (event.key === "Enter") choose(k); });
  });
  document.getElementById("home").addEventListener("click", () => choose(-1));
  canvas.addEventListener("pointerdown", event => canvas.setPointerCapture(event.pointerId));
  canvas.addEventListener("contextmenu", event => event.preventDefault());
  canvas.addEventListener("pointermove", event => {
    if (!event.buttons) return;
    flight++;
    if (event.shiftKey || event.buttons > 1) {
      const [right, up] = axes(camera), unit = 2 * camera.radius / canvas.clientHeight;
      ["x", "y", "z"].forEach((key, k) => { camera[key] += unit * (event.movementY * up[k] - event.movementX * right[k]); });
    } else {
      camera.yaw -= event.movementX / 150;
      camera.pitch = Math.max(-1.57, Math.min(1.57, camera.pitch + event.movementY / 150));
    }
    redraw();
  });
  canvas.addEventListener("wheel", event => {
    event.preventDefault();
    camera.radius = Math.max(1e-4, Math.min(3, camera.radius * Math.exp(event.deltaY / 500)));
    redraw();
  }, { passive: false });

  const outline = project(points.length ? points : dots, 1 / 65534, { ...home, radius: 1 }, 0, 2);
  home.radius = 1.12 * outline.reduce((most, v, i) => Math.max(most, [Math.abs(v) / 1.2, Math.abs(v - 1), 0][i % 3]), 0.05);
  camera = { ...home };
  draw();
})();
