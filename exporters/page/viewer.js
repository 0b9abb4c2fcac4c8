"use strict";
// The 3D view: WebGL 2, orthographic, turning about the workpiece's up. It knows only its canvas,
// and declares only the name `Viewer`.
//
//   const viewer = await Viewer.open(canvas, model);  // model: meshes.py; null without WebGL 2
//   viewer.show({ placed, moving, direction, up, front, follow });
//   viewer.orbit(turn, tilt, zoom);                   // radians, radians, a factor
//   viewer.seeThrough(on);
//   viewer.mark({ selected, blocking });              // part ids, lit in blue and in red
//   viewer.hide(ids);
//   viewer.fit(ids);                                  // without ids, all that is shown
//   viewer.onpick = (hit, event) => …;                // a click; hit is null or { id, normal }
//   viewer.eye();                                     // from the product towards the onlooker

const Viewer = (() => {
const add = (a, b, k = 1) => a.map((x, i) => x + k * b[i]);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [0, 1, 2].map(i => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
const unit = a => add([0, 0, 0], a, 1 / Math.hypot(...a));

const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 point;
uniform vec3 low, size, shift, scale;
uniform mat4 pose;
uniform mat3 view;
out vec3 seen;
void main() {
  seen = view * (mat3(pose) * (low + size * point) + (pose[3].xyz + shift));
  gl_Position = vec4(seen * scale, 1.0);
}`;
const FRAGMENT_SHADER = `#version 300 es
precision highp float;
in vec3 seen;
uniform vec4 colour;
uniform bool shaded;
out vec4 pixel;
void main() {
  vec3 normal = shaded ? normalize(cross(dFdx(seen), dFdy(seen))) : vec3(0.0);
  float light = shaded ? 0.58 + 0.42 * max(0.0, dot(normal, vec3(-0.35, 0.62, 0.7))) : 1.0;
  pixel = vec4(colour.rgb * light, colour.a);
}`;
// Which part covers a pixel, and the normal of its face there, as the onlooker sees it.
const PICKING_SHADER = `#version 300 es
precision highp float;
precision highp int;
in vec3 seen;
uniform uint row;
out uvec4 pixel;
void main() {
  pixel = uvec4(floatBitsToUint(normalize(cross(dFdx(seen), dFdy(seen)))), row);
}`;
const SELECTED = [0.3, 0.6, 1], BLOCKING = [0.95, 0.2, 0.2];
const CROSS = 16; // pixels from its middle to an end
const CLICK = 5; // pixels that a pointer may stray without turning the view
const RESTORE_AFTER = 1000; // ms, after which a lost context is asked for
const GREY = [0.88, 0.89, 0.91], ORANGE = [1, 0.56, 0.12], INK = [0.2, 0.22, 0.25], BLUE = [0, 0.33, 0.8];
const NO_TURN = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

async function inflate(text) {
  const bytes = Uint8Array.from(atob(text), letter => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
}

function boxOf(parts) {
  const side = (end, pick) => [0, 1, 2].map(i => parts.reduce((x, part) => pick(x, part.box[end][i]), parts[0].box[end][i]));
  const low = side(0, Math.min), size = add(side(1, Math.max), low, -1);
  return { centre: add(low, size, 0.5), size, radius: Math.hypot(...size) / 2 || 1 };
}

function linked(gl, fragmentShader) {
  const program = gl.createProgram();
  for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, fragmentShader]]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  const names = ["low", "size", "shift", "scale", "pose", "view", "colour", "shaded", "row"];
  return { program, ...Object.fromEntries(names.map(name => [name, gl.getUniformLocation(program, name)])) };
}

function onePixel(gl) {
  const target = gl.createFramebuffer();
  gl.bindFramebuffer(gl.FRAMEBUFFER, target);
  for (const [format, place] of [[gl.RGBA32UI, gl.COLOR_ATTACHMENT0], [gl.DEPTH_COMPONENT24, gl.DEPTH_ATTACHMENT]]) {
    const buffer = gl.createRenderbuffer();
    gl.bindRenderbuffer(gl.RENDERBUFFER, buffer);
    gl.renderbufferStorage(gl.RENDERBUFFER, format, 1, 1);
    gl.framebufferRenderbuffer(gl.FRAMEBUFFER, place, gl.RENDERBUFFER, buffer);
  }
  return target;
}

// A face within two degrees of square is taken as square: the mesh's coordinates are rounded.
function squared(normal) {
  const axis = normal.findIndex(x => Math.abs(x) > 0.9994);
  return normal.map((x, i) => (axis < 0 ? x : i === axis ? Math.sign(x) : 0));
}

return class Viewer {
  // Gives null where the browser has no WebGL 2.
  static async open(canvas, model) {
    const block = await inflate(model.block);
    const gl = canvas.getContext("webgl2", { alpha: false, preserveDrawingBuffer: true });
    return gl && new Viewer(canvas, gl, model, block);
  }

  constructor(canvas, gl, model, block) {
    Object.assign(this, { canvas, gl, placed: [], moving: [], buffers: [], arrays: [] });
    Object.assign(this, { turn: -0.9, tilt: 0.5, zoom: 1, pan: [0, 0, 0], progress: 1, clear: false });
    Object.assign(this, { selected: [], blocking: [], hidden: new Set() });
    this.line = { corners: 0, ends: 2, points: new Uint16Array([0, 0, 0, 65535, 65535, 65535]), indices: new Uint32Array([0, 1]) };
    this.prepare();
    this.take(model, block);
    this.listen();
    this.outlastTheContext();
  }

  prepare() {
    const { gl } = this;
    if (gl.isContextLost()) return;
    Object.assign(this, { drawing: linked(gl, FRAGMENT_SHADER), picking: null });
    gl.enable(gl.DEPTH_TEST);
    gl.enable(gl.BLEND);
    gl.enable(gl.POLYGON_OFFSET_FILL);
    gl.polygonOffset(1, 1);
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
  }

  // A browser takes the context away when the device sleeps, or other pages need the graphics card.
  outlastTheContext() {
    const { gl, canvas } = this, control = gl.getExtension("WEBGL_lose_context");
    canvas.addEventListener("webglcontextlost", event => {
      event.preventDefault(); // or else it never comes back
      Object.assign(this, { drawing: null, buffers: [], arrays: [] });
      setTimeout(() => gl.isContextLost() && control?.restoreContext(), RESTORE_AFTER);
    });
    canvas.addEventListener("webglcontextrestored", () => {
      this.prepare();
      this.upload();
      this.redraw();
    });
  }

  get alive() {
    return Boolean(this.drawing) && !this.gl.isContextLost();
  }

  // Change to another model. Call `show` and `mark` afterwards.
  async load(model) {
    this.take(model, await inflate(model.block));
  }

  take(model, block) {
    const parts = new Map(model.parts.map(([id, part]) => [id, { ...part, id }]));
    Object.assign(this, { parts, placed: [], moving: [], selected: [], blocking: [] });
    let offset = 0;
    this.bodies = model.bodies.map(body => {
      const [vertices, corners, ends] = body.counts;
      const points = new Uint16Array(block, offset, 3 * vertices);
      offset += Math.ceil(points.byteLength / 4) * 4;
      const indices = new Uint32Array(block, offset, corners + ends);
      offset += indices.byteLength;
      for (let i = 1; i < indices.length; i++) indices[i] += indices[i - 1];
      return { ...body, corners, ends, points, indices };
    });
    this.upload();
  }

  upload() {
    if (!this.alive) return;
    for (const buffer of this.buffers.splice(0)) this.gl.deleteBuffer(buffer);
    for (const array of this.arrays.splice(0)) this.gl.deleteVertexArray(array);
    for (const body of [...this.bodies, this.line]) body.array = this.vertexArray(body);
  }

  vertexArray({ points, indices }) {
    const gl = this.gl, array = gl.createVertexArray();
    this.arrays.push(array);
    gl.bindVertexArray(array);
    for (const [target, numbers] of [[gl.ARRAY_BUFFER, points], [gl.ELEMENT_ARRAY_BUFFER, indices]]) {
      this.buffers.push(gl.createBuffer());
      gl.bindBuffer(target, this.buffers.at(-1));
      gl.bufferData(target, numbers, gl.STATIC_DRAW);
    }
    gl.enableVertexAttribArray(0);
    gl.vertexAttribPointer(0, 3, gl.UNSIGNED_SHORT, true, 0, 0);
    return array;
  }

  listen() {
    const fingers = new Map(), canvas = this.canvas;
    const spread = () => { const [a, b] = fingers.values(); return Math.hypot(a[0] - b[0], a[1] - b[1]) || 1; };
    let strayed = 0;
    canvas.oncontextmenu = event => event.preventDefault();
    canvas.onclick = event => strayed < CLICK && this.onpick?.(this.pick(event.offsetX, event.offsetY), event);
    canvas.onpointerdown = event => {
      strayed = 0;
      canvas.setPointerCapture(event.pointerId);
      fingers.set(event.pointerId, [event.clientX, event.clientY]);
    };
    canvas.onpointerup = canvas.onpointercancel = event => fingers.delete(event.pointerId);
    canvas.onpointermove = event => {
      const from = fingers.get(event.pointerId);
      if (!from) return;
      const before = fingers.size > 1 && spread();
      fingers.set(event.pointerId, [event.clientX, event.clientY]);
      strayed += Math.hypot(event.clientX - from[0], event.clientY - from[1]);
      if (before) this.orbit(0, 0, spread() / before);
      else if (event.shiftKey || event.buttons > 1) this.slide(event.clientX - from[0], event.clientY - from[1]);
      else this.orbit((from[0] - event.clientX) / 150, (event.clientY - from[1]) / 150);
    };
    canvas.addEventListener("wheel", event => {
      event.preventDefault();
      this.orbit(0, 0, Math.exp(-event.deltaY / 600));
    }, { passive: false });
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  orbit(turn, tilt, zoom = 1) {
    this.turn += turn;
    this.tilt = Math.max(-1.5, Math.min(1.5, this.tilt + tilt));
    this.zoom = Math.max(0.2, Math.min(60, this.zoom * zoom));
    this.redraw();
  }

  // Move the picture by so many pixels.
  slide(x, y) {
    if (!this.whole) return;
    const { right, top, fit } = this.camera(), millimetres = 2 * devicePixelRatio / fit;
    this.pan = add(add(this.pan, right, x * millimetres), top, -y * millimetres);
    this.redraw();
  }

  fit(ids) {
    const parts = ids ? this.known(ids) : this.shown([...this.placed, ...this.moving]);
    if (!parts.length || !this.whole) return;
    this.resize();
    const box = boxOf(parts), { right, top, fit } = this.camera(), { width, height } = this.canvas;
    const across = axis => dot(box.size, axis.map(Math.abs)) || 1;
    const wanted = 1.9 * Math.min(width / across(right), height / across(top));
    this.zoom = Math.max(0.2, Math.min(60, this.zoom * wanted / fit));
    this.pan = add(this.focus(), box.centre, -1);
    this.redraw();
  }

  mark({ selected = [], blocking = [] }) {
    Object.assign(this, { selected: this.known(selected), blocking: this.known(blocking) });
    this.redraw();
  }

  hide(ids) {
    this.hidden = new Set(ids);
    this.redraw();
  }

  known(ids) {
    return ids.map(id => this.parts.get(id)).filter(Boolean);
  }

  shown(parts) {
    return parts.filter(part => !this.hidden.has(part.id));
  }

  eye() {
    return this.camera().eye;
  }

  // The part at a point of the canvas, with its face's outward normal in the model's frame.
  pick(x, y) {
    const { gl, canvas } = this, parts = this.shown([...this.placed, ...this.moving]);
    if (!parts.length || !this.alive) return null;
    this.picking ??= { ...linked(gl, PICKING_SHADER), target: onePixel(gl) };
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.picking.target);
    gl.viewport(-Math.floor(x * devicePixelRatio), Math.floor(y * devicePixelRatio) + 1 - canvas.height, canvas.width, canvas.height);
    gl.disable(gl.BLEND);
    gl.depthMask(true);
    gl.clearBufferuiv(gl.COLOR, 0, [0, 0, 0, 0]);
    gl.clear(gl.DEPTH_BUFFER_BIT);
    const { right, top, eye, home } = this.aim(this.picking);
    gl.uniform3fv(this.at.shift, home);
    parts.forEach((part, row) => {
      gl.uniform1ui(this.at.row, row + 1);
      this.pass(this.bodiesOf([part]), GREY.concat(1), true);
    });
    const pixel = new Uint32Array(4), seen = new Float32Array(pixel.buffer);
    gl.readPixels(0, 0, 1, 1, gl.RGBA_INTEGER, gl.UNSIGNED_INT, pixel);
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.enable(gl.BLEND);
    const normal = [0, 1, 2].map(i => seen[0] * right[i] + seen[1] * top[i] + seen[2] * eye[i]);
    return pixel[3] ? { id: parts[pixel[3] - 1].id, normal: squared(normal) } : null;
  }

  seeThrough(on) {
    this.clear = on;
    this.redraw();
  }

  // Show `moving` arriving along `direction` among `placed`; both are lists of part ids.
  // `front` points at the operator. With `follow`, the view turns and zooms to the moving parts.
  show({ placed, moving = [], direction, up, front, follow = false }) {
    Object.assign(this, { placed: this.known(placed), moving: this.known(moving), up, direction: direction || [0, 0, 0] });
    this.east = unit(front ? cross(up, front) : cross(Math.abs(up[1]) < 0.9 ? [0, 1, 0] : [0, 0, -1], up));
    this.north = cross(up, this.east);
    const all = [...this.placed, ...this.moving];
    if (!all.length) return this.redraw();
    this.whole = boxOf(all);
    this.seat = this.moving.length ? boxOf(this.moving) : this.whole;
    const length = dot(this.seat.size, this.direction.map(Math.abs));
    this.travel = this.moving.length ? length + 0.6 * this.whole.radius : 0;
    if (follow) this.face();
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.started = still || !this.travel ? -Infinity : performance.now();
    this.redraw();
  }

  // Turn to the side that the part comes from, unless that is in sight already.
  face() {
    const from = this.direction.map(x => -x), rise = dot(from, this.up);
    const outward = Math.abs(rise) < 0.7 ? from : add(this.seat.centre, this.whole.centre, -1);
    const [x, y] = [dot(outward, this.east), dot(outward, this.north)];
    const matters = Math.abs(rise) < 0.7 || Math.hypot(x, y) > 0.3 * this.whole.radius;
    if (matters && Math.cos(Math.atan2(y, x) - this.turn) < 0.2) this.turn = Math.atan2(y, x) + 0.7;
    this.tilt = (rise < -0.7 ? -1 : 1) * Math.max(0.4, Math.abs(this.tilt));
    this.pan = [0, 0, 0];
    this.zoom = Math.max(1, Math.min(4, this.whole.radius / (14 * this.seat.radius)));
  }

  redraw() {
    this.frame ??= requestAnimationFrame(now => {
      this.frame = null;
      this.progress = Math.max(0, Math.min(1, (now - this.started - 250) / 900));
      this.draw();
      if (this.progress < 1) this.redraw();
    });
  }

  // The point that the view would be centred on, had it not been slid.
  focus() {
    const wide = add(this.whole.centre, this.direction, -this.travel / 4);
    return add(this.seat.centre, add(wide, this.seat.centre, -1), 1 / Math.max(1, this.zoom));
  }

  camera() {
    const level = add(add([0, 0, 0], this.east, Math.cos(this.turn)), this.north, Math.sin(this.turn));
    const eye = add(add([0, 0, 0], level, Math.cos(this.tilt)), this.up, Math.sin(this.tilt));
    const right = cross(this.up, level), reach = this.whole.radius + this.travel / 4;
    const fit = this.zoom * 1.15 * Math.min(this.canvas.width, this.canvas.height) / reach;
    return { eye, right, top: cross(eye, right), reach, fit, home: add(this.pan, this.focus(), -1) };
  }

  // Draw with this program from now on, through the camera.
  aim(at) {
    const { gl, canvas } = this, camera = this.camera(), { right, top, eye, reach, fit } = camera;
    this.at = at;
    gl.useProgram(at.program);
    gl.uniformMatrix3fv(at.view, true, [...right, ...top, ...eye]);
    const depth = Math.max(reach, ...[...this.selected, ...this.blocking].map(part => Math.hypot(...add(part.box[0], camera.home))));
    gl.uniform3f(at.scale, fit / canvas.width, fit / canvas.height, -0.2 / depth);
    return camera;
  }

  resize() {
    const { canvas } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map(n => Math.max(1, Math.round(n * devicePixelRatio)));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  }

  draw() {
    const { gl, canvas } = this;
    if (!this.alive) return;
    this.resize();
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.depthMask(true);
    gl.clearColor(1, 1, 1, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    if (!this.placed.length && !this.moving.length) return;

    const { home, fit } = this.aim(this.drawing), left = this.travel * (1 - this.progress) ** 2;
    const moving = this.shown(this.moving), apart = new Set([...moving, ...this.blocking]);
    const selected = this.shown(this.selected).filter(part => !apart.has(part));
    for (const part of selected) apart.add(part);
    const lit = [[selected, SELECTED], [this.blocking, BLOCKING]];

    this.paint(moving, add(home, this.direction, -left), ORANGE, 1);
    for (const [parts, colour] of lit) this.paint(parts, home, colour, 1);
    gl.depthMask(!this.clear);
    this.paint(this.shown(this.placed).filter(part => !apart.has(part)), home, GREY, this.clear ? 0.18 : 1);
    // What is lit, the seat and the path show faintly through whatever hides them.
    gl.depthMask(false);
    gl.depthFunc(gl.GREATER);
    for (const [parts, colour] of lit) this.paint(parts, home, colour, 0.25);
    gl.depthFunc(gl.ALWAYS);
    this.paint(moving, home, ORANGE, 0.1);
    const path = { ...this.line, low: this.seat.centre, size: this.direction.map(x => -x * this.travel) };
    this.pass([[path, NO_TURN]], [...BLUE, 1], false);
    const arm = 2 * CROSS * devicePixelRatio / fit;
    for (const [parts, colour] of [[selected, BLUE], [this.blocking, BLOCKING]]) this.pass(this.crosses(parts, arm), [...colour, 1], false);
    gl.depthFunc(gl.LEQUAL);
  }

  // A cross through each part that is too small to be noticed.
  crosses(parts, arm) {
    return parts.map(part => boxOf([part])).filter(box => box.radius < arm / 3).flatMap(({ centre }) => (
      [[1, 0, 0], [0, 1, 0], [0, 0, 1]].map(axis => [{ ...this.line, low: add(centre, axis, -arm), size: axis.map(x => 2 * arm * x) }, NO_TURN])
    ));
  }

  bodiesOf(parts) {
    return parts.flatMap(part => part.bodies.map(row => [this.bodies[row], part.pose]));
  }

  paint(parts, shift, colour, opacity) {
    const bodies = this.bodiesOf(parts);
    this.gl.uniform3fv(this.at.shift, shift);
    this.pass(bodies, [...colour, opacity], true);
    this.pass(bodies, [...INK, 0.8 * opacity], false);
  }

  pass(bodies, colour, faces) {
    const { gl, at } = this;
    gl.uniform4fv(at.colour, colour);
    gl.uniform1i(at.shaded, faces);
    for (const [body, pose] of bodies) {
      gl.bindVertexArray(body.array);
      gl.uniform3fv(at.low, body.low);
      gl.uniform3fv(at.size, body.size);
      gl.uniformMatrix4fv(at.pose, false, pose);
      if (faces) gl.drawElements(gl.TRIANGLES, body.corners, gl.UNSIGNED_INT, 0);
      else gl.drawElements(gl.LINES, body.ends, gl.UNSIGNED_INT, 4 * body.corners);
    }
  }
};
})();
