// A 3D view with its own depth buffer on a 2D canvas, so it needs no graphics driver.
"use strict";
const unpack = (text, Type) => {
  const letters = atob(text), bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return new Type(bytes.buffer);
};
const pixel = (colour, light = 1) => {
  const [r, g, b] = [1, 3, 5].map(i => parseInt(colour.slice(i, i + 2), 16) * light);
  return 0xff000000 | b << 16 | g << 8 | r;
};

// The page sets `style`, from a dot to [pixel, half width, layer], and may set `marks` and `labels`.
class Viewer {
  static UNIT = 1 / 65534;
  static LAYERS = 3;  // of lines; a higher one is drawn over a lower
  static CLEAR = 14;  // pixels by which a line may lie behind a face, and still show

  constructor(canvas, scene) {
    Object.assign(this, { canvas, colours: scene.colours, marks: [], labels: [], seeThrough: false, flight: 0 });
    this.points = unpack(scene.points, Int16Array);
    this.triangles = unpack(scene.triangles, Uint32Array);
    this.edges = unpack(scene.edges, Uint32Array);
    this.dots = unpack(scene.dots, Int16Array);
    this.next = unpack(scene.next, Int32Array);
    this.greys = Int32Array.from({ length: 33 }, (_, k) => pixel(scene.colours.model, 0.76 + k / 100));
    this.home = this.whole();
    this.camera = { ...this.home };
    this.listen();
  }

  // The view that just holds everything.
  whole() {
    const view = { yaw: 0.8, pitch: 0.55, radius: 1, x: 0, y: 0, z: 0 }, [right, up] = this.axes(view);
    const p = this.project(this.points.length ? this.points : this.dots, Viewer.UNIT, view, 0, 2);
    const low = [1e9, 1e9], high = [-1e9, -1e9];
    for (let i = 0; i < p.length; i += 3) for (const k of [0, 1]) {
      low[k] = Math.min(low[k], p[i + k]);
      high[k] = Math.max(high[k], p[i + k]);
    }
    [..."xyz"].forEach((key, k) => { view[key] = right[k] * (low[0] + high[0]) / 2 + up[k] * (1 - (low[1] + high[1]) / 2); });
    view.radius = 0.56 * Math.max((high[0] - low[0]) * this.canvas.height / this.canvas.width, high[1] - low[1], 0.1);
    return view;
  }

  axes({ yaw, pitch }) {
    const c = Math.cos(yaw), s = Math.sin(yaw), cp = Math.cos(pitch), sp = Math.sin(pitch);
    return [[c, s, 0], [-s * sp, c * sp, cp], [s * cp, -c * cp, sp]];  // right, up, toward the eye
  }

  project(source, unit, view = this.camera, width = this.canvas.width, height = this.canvas.height) {
    const [r, u, e] = this.axes(view), scale = height / 2 / view.radius, out = new Float32Array(source.length);
    for (let i = 0; i < source.length; i += 3) {
      const x = source[i] * unit - view.x, y = source[i + 1] * unit - view.y, z = source[i + 2] * unit - view.z;
      out[i] = width / 2 + scale * (r[0] * x + r[1] * y);
      out[i + 1] = height / 2 - scale * (u[0] * x + u[1] * y + u[2] * z);
      out[i + 2] = scale * (e[0] * x + e[1] * y + e[2] * z);
    }
    return out;
  }

  faces(p, width, height) {
    const colour = new Int32Array(width * height).fill(-1), depth = new Float32Array(width * height).fill(-1e30);
    const { triangles, greys } = this;
    for (let t = 0; t < triangles.length; t += 3) {
      const a = 3 * triangles[t], b = 3 * triangles[t + 1], c = 3 * triangles[t + 2];
      const x0 = Math.max(0, Math.ceil(Math.min(p[a], p[b], p[c]))), x1 = Math.min(width - 1, Math.max(p[a], p[b], p[c]));
      const y0 = Math.max(0, Math.ceil(Math.min(p[a + 1], p[b + 1], p[c + 1])));
      const y1 = Math.min(height - 1, Math.max(p[a + 1], p[b + 1], p[c + 1]));
      if (x0 > x1 || y0 > y1) continue;
      const ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], uz = p[b + 2] - p[a + 2];
      const vx = p[c] - p[a], vy = p[c + 1] - p[a + 1], vz = p[c + 2] - p[a + 2];
      const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, nz = ux * vy - uy * vx;
      if (nz === 0) continue;
      const value = greys[Math.abs(-0.3 * nx - 0.55 * ny + 0.78 * nz) / Math.hypot(nx, ny, nz) * 32 | 0];
      for (let y = y0; y <= y1; y++) for (let x = x0; x <= x1; x++) {
        const dx = x - p[a], dy = y - p[a + 1], s = (dx * vy - dy * vx) / nz, r = (dy * ux - dx * uy) / nz;
        if (s < -1e-4 || r < -1e-4 || s + r > 1.0001) continue;
        const z = p[a + 2] + s * uz + r * vz, i = y * width + x;
        if (z > depth[i]) { depth[i] = z; colour[i] = value; }
      }
    }
    return { colour, depth };
  }

  // From point a to point b of p. `owner` is noted for picking.
  stroke(p, a, b, value, size, clear, owner) {
    const { width, height } = this.canvas, { colour, depth } = this.image;
    const dx = p[b] - p[a], dy = p[b + 1] - p[a + 1], dz = p[b + 2] - p[a + 2];
    const steps = Math.min(Math.ceil(Math.hypot(dx, dy) / Math.max(size, 1)) + 1, 4000);
    for (let step = 0; step <= steps; step++) {
      const f = step / steps, x = Math.round(p[a] + f * dx), y = Math.round(p[a + 1] + f * dy);
      if (x < size || y < size || x >= width - size || y >= height - size) continue;
      if (p[a + 2] + f * dz + clear < depth[y * width + x]) continue;
      for (let row = y - size; row <= y + size; row++) colour.fill(value, row * width + x - size, row * width + x + size + 1);
      if (owner >= 0) this.owners[y * width + x] = owner;
    }
  }

  draw() {
    this.pending = false;
    const { width, height } = this.canvas, p = this.project(this.points, Viewer.UNIT);
    const { colour, depth } = this.image = this.faces(p, width, height), edge = pixel(this.colours.edges);
    if (this.seeThrough) for (let i = 0; i < colour.length; i++) colour[i] = colour[i] >>> 1 & 0x7f7f7f | 0xff808080;
    for (let i = width + 1; i < width * (height - 1); i++) {  // outlines, where the depth breaks
      const bend = Math.abs(depth[i - 1] + depth[i + 1] - 2 * depth[i]) + Math.abs(depth[i - width] + depth[i + width] - 2 * depth[i]);
      if (depth[i] > -1e29 && bend > 6 && !this.seeThrough) colour[i] = edge;
    }
    const faint = pixel(this.colours.model, 0.75), hidden = this.seeThrough ? Infinity : 0;
    for (let k = 0; k < this.edges.length; k += 2) {
      this.stroke(p, 3 * this.edges[k], 3 * this.edges[k + 1], this.seeThrough ? faint : edge, 0, 3 + hidden, -1);
    }
    this.owners = new Int32Array(width * height).fill(-1);
    const d = this.project(this.dots, Viewer.UNIT), thin = this.next.length > 2e4 && this.camera.radius > 0.15 ? 1 : 0;
    for (let layer = 0; layer < Viewer.LAYERS; layer++) for (let k = 0; k < this.next.length; k++) {
      const style = this.style(k), alone = this.next[k] < 0;
      if (style[2] !== layer) continue;
      const size = style[1] - thin + (this.triangles.length ? 0 : 3);
      this.stroke(d, 3 * k, 3 * (alone ? k : this.next[k]), style[0], size, (this.clear ?? Viewer.CLEAR) + hidden, k);
    }
    const context = this.canvas.getContext("2d");
    context.putImageData(new ImageData(new Uint8ClampedArray(colour.buffer), width, height), 0, 0);
    Object.assign(context, { font: "bold 19px sans-serif", textAlign: "center", textBaseline: "middle" });
    this.drawMarks(context);
    this.drawLabels(context);
    this.drawAxes(context);
  }

  // A cross where nothing was screened, and a diamond at a doubtful weld. No face hides them.
  drawMarks(context) {
    this.marked = this.project(this.marks.flatMap(mark => mark.at), 1);
    this.marks.forEach((mark, k) => {
      const x = this.marked[3 * k], y = this.marked[3 * k + 1], r = mark.chosen ? 16 : 9;
      const path = new Path2D(mark.doubtful ? `M${x - r} ${y}l${r} ${r}l${r} ${-r}l${-r} ${-r}z`
        : `M${x - r} ${y - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`);
      for (const [strokeStyle, lineWidth] of [["#fff", 8], [mark.colour || this.colours.marks, 4]]) {
        Object.assign(context, { strokeStyle, lineWidth }).stroke(path);
      }
    });
  }

  drawLabels(context) {
    const p = this.project(this.labels.flatMap(label => label.at), 1), taken = [];
    Object.assign(context, { lineWidth: 2, strokeStyle: "#1c2430" });
    this.labels.forEach((label, k) => {
      const x = p[3 * k], y = p[3 * k + 1];
      if (taken.some(([a, b]) => Math.hypot(a - x, b - y) < 34)) return;
      taken.push([x, y]);
      context.fillStyle = label.chosen ? "#1c2430" : "#fff";
      context.beginPath(); context.moveTo(x, y); context.lineTo(x + 30, y - 40); context.stroke();
      context.beginPath(); context.arc(x + 30, y - 40, 15, 0, 7); context.fill(); context.stroke();
      context.fillStyle = label.chosen ? "#fff" : "#1c2430";
      context.fillText(label.text, x + 30, y - 39);
    });
  }

  drawAxes(context) {
    const [right, up] = this.axes(this.camera), y = this.canvas.height - 60;
    Object.assign(context, { lineWidth: 2, strokeStyle: "#586372", fillStyle: "#586372" });
    [..."xyz"].forEach((name, k) => {
      context.beginPath(); context.moveTo(60, y); context.lineTo(60 + 32 * right[k], y - 32 * up[k]); context.stroke();
      context.fillText(name, 60 + 45 * right[k], y - 45 * up[k]);
    });
  }

  redraw() {
    if (!this.pending) requestAnimationFrame(() => this.draw());
    this.pending = true;
  }

  // Of a few directions, the one from which least stands between the eye and a point.
  clearest(target) {
    const SIZE = 21;
    let best = target, most = -1;
    for (const pitch of [0.55, -0.55]) for (let k = 0; k < 8; k++) {
      const view = { ...target, pitch, yaw: this.home.yaw + ((k + 1) >> 1) * (k % 2 ? 1 : -1) * Math.PI / 4 + 0.2 };
      const { depth } = this.faces(this.project(this.points, Viewer.UNIT, { ...view, radius: view.radius / 4 }, SIZE, SIZE), SIZE, SIZE);
      const seen = depth.filter(z => Math.abs(z) < SIZE).length + (depth[(SIZE * SIZE - 1) / 2] < 1.5 ? SIZE * SIZE : 0);
      if (seen > 1.15 * most) { best = view; most = seen; }
    }
    return best;
  }

  // `reach` is the size of the joint, as a share of the model's.
  flyTo([x, y, z], reach) {
    this.fly(this.clearest({ ...this.camera, x, y, z, radius: Math.min(Math.max(reach, 1e-3), this.home.radius) }));
  }

  fly(target) {
    const from = { ...this.camera }, start = performance.now(), own = ++this.flight;
    const step = () => {
      const t = Math.min((performance.now() - start) / 600, 1), f = t * t * (3 - 2 * t);
      if (own !== this.flight) return;
      for (const key in from) this.camera[key] = from[key] + f * (target[key] - from[key]);
      this.draw();
      if (t < 1) requestAnimationFrame(step);
    };
    step();
  }

  // The nearest mark or dot in sight, as { mark } or { dot }.
  pick(x, y) {
    const { width, height } = this.canvas, REACH = 18;
    let found = {}, nearest = REACH;
    for (let j = Math.max(y - REACH, 0); j < Math.min(y + REACH, height); j++) {
      for (let i = Math.max(x - REACH, 0); i < Math.min(x + REACH, width); i++) {
        const dot = this.owners[j * width + i], distance = Math.hypot(i - x, j - y);
        if (dot >= 0 && distance < nearest) { found = { dot }; nearest = distance; }
      }
    }
    this.marks.forEach((_, mark) => {
      const distance = Math.hypot(this.marked[3 * mark] - x, this.marked[3 * mark + 1] - y) - 8;
      if (distance < nearest) { found = { mark }; nearest = distance; }
    });
    return found;
  }

  listen() {
    const { canvas, camera } = this;
    let moved = 0;
    canvas.addEventListener("pointerdown", event => { moved = 0; canvas.setPointerCapture(event.pointerId); });
    canvas.addEventListener("contextmenu", event => event.preventDefault());
    canvas.addEventListener("click", event => {
      const scale = canvas.width / canvas.clientWidth;
      if (moved < 5) this.picked?.(this.pick(Math.round(event.offsetX * scale), Math.round(event.offsetY * scale)), event);
    });
    canvas.addEventListener("pointermove", event => {
      if (!event.buttons) return;
      this.flight++;
      moved += Math.abs(event.movementX) + Math.abs(event.movementY);
      if (event.shiftKey || event.buttons > 1) {
        const [right, up] = this.axes(camera), unit = 2 * camera.radius / canvas.clientHeight;
        [..."xyz"].forEach((key, k) => { camera[key] += unit * (event.movementY * up[k] - event.movementX * right[k]); });
      } else {
        camera.yaw -= event.movementX / 150;
        camera.pitch = Math.max(-1.57, Math.min(1.57, camera.pitch + event.movementY / 150));
      }
      this.redraw();
    });
    canvas.addEventListener("wheel", event => {
      event.preventDefault();
      camera.radius = Math.max(1e-4, Math.min(3, camera.radius * Math.exp(event.deltaY / 500)));
      this.redraw();
    }, { passive: false });
    document.getElementById("home").addEventListener("click", () => this.fly(this.home));
    document.getElementById("through").addEventListener("change", event => {
      this.seeThrough = event.target.checked;
      this.redraw();
    });
  }
}
