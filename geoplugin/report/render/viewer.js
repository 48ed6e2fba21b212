// The 3D view: orthographic, flat-shaded, and drawn only when something changes. Without WebGL the picture stays.
(() => {
  "use strict";
  const figure = document.getElementById("model");
  const canvas = figure.querySelector("canvas");
  const gl = canvas.getContext("webgl", { alpha: false, preserveDrawingBuffer: true });
  if (!gl) return;
  const scene = JSON.parse(document.getElementById("scene").textContent);

  const program = gl.createProgram();
  for (const [type, source] of [
    [gl.VERTEX_SHADER, `
      attribute vec3 position, normal;
      uniform mat3 view;
      uniform vec3 centre, scale;
      varying float light;
      void main() {
        gl_Position = vec4((position - centre) * view * scale, 1.0);
        light = 0.4 + 0.7 * abs(dot(normal * view, vec3(-0.6, 0.6, 0.53)));
      }`],
    [gl.FRAGMENT_SHADER, `
      precision mediump float;
      uniform vec4 colour;
      varying float light;
      void main() { gl_FragColor = vec4(colour.rgb * light, colour.a); }`],
  ]) {
    const shader = gl.createShader(type);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  ["position", "normal"].forEach((name, at) => gl.bindAttribLocation(program, at, name));
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) return;
  gl.useProgram(program);
  const uniform = (name) => gl.getUniformLocation(program, name);

  const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer;
  const less = (a, b) => a.map((value, axis) => value - b[axis]);
  const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

  // Each corner of each triangle as a position and a normal.
  function corners(layer) {
    const vertices = new Uint16Array(bytes(layer.vertices));
    const faces = new Uint32Array(bytes(layer.faces));
    const data = new Float32Array(6 * faces.length);
    for (let at = 0; at < faces.length; at += 3) {
      const points = [0, 1, 2].map((k) => scene.step.map((step, axis) => step * vertices[3 * faces[at + k] + axis]));
      const normal = cross(less(points[1], points[0]), less(points[2], points[0]));
      const size = Math.hypot(...normal) || 1;
      points.forEach((point, k) => data.set([...point, ...normal.map((part) => part / size)], 6 * (at + k)));
    }
    return data;
  }

  const labels = figure.querySelectorAll("label");
  const layers = scene.layers.map((layer, at) => {
    const box = labels[at].querySelector("input");
    box.checked = layer.shown;
    box.addEventListener("change", draw);
    labels[at].querySelector("i").style.background = `rgb(${layer.colour.slice(0, 3).map((part) => 255 * part)})`;
    const buffer = gl.createBuffer();
    const data = corners(layer);
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
    gl.bufferData(gl.ARRAY_BUFFER, data, gl.STATIC_DRAW);
    return { box, buffer, colour: layer.colour, open: layer.open, count: data.length / 6 };
  });
  // The solid layers first, then the see-through ones from the faintest.
  layers.sort((a, b) => (a.colour[3] % 1) - (b.colour[3] % 1));

  const firstView = () => ({ turn: scene.turn, tilt: scene.tilt, reach: 0.62 * scene.radius, centre: scene.centre });
  let camera = firstView();

  function axes() {
    const { turn, tilt } = camera;
    const right = [Math.cos(turn), Math.sin(turn), 0];
    const towards = [Math.sin(turn) * Math.cos(tilt), -Math.cos(turn) * Math.cos(tilt), Math.sin(tilt)];
    return [right, cross(towards, right), towards];
  }

  function draw() {
    if (!canvas.clientWidth) return;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.depthMask(true);
    gl.clearColor(1, 1, 1, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    const depth = 2 * 65535 * Math.hypot(...scene.step);
    gl.uniformMatrix3fv(uniform("view"), false, axes().flat());
    gl.uniform3fv(uniform("centre"), camera.centre);
    gl.uniform3f(uniform("scale"), canvas.height / canvas.width / camera.reach, 1 / camera.reach, -1 / depth);
    for (const layer of layers.filter((each) => each.box.checked)) {
      gl.depthMask(layer.colour[3] === 1);
      gl[layer.open || layer.colour[3] === 1 ? "disable" : "enable"](gl.CULL_FACE);
      gl.uniform4fv(uniform("colour"), layer.colour);
      gl.bindBuffer(gl.ARRAY_BUFFER, layer.buffer);
      for (const at of [0, 1]) {
        gl.enableVertexAttribArray(at);
        gl.vertexAttribPointer(at, 3, gl.FLOAT, false, 24, 12 * at);
      }
      gl.drawArrays(gl.TRIANGLES, 0, layer.count);
    }
  }

  canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
  canvas.addEventListener("pointermove", (event) => {
    if (!event.buttons) return;
    if (event.shiftKey || event.buttons > 1) {
      const [right, up] = axes();
      const metres = (2 * camera.reach) / canvas.clientHeight;
      camera.centre = camera.centre.map((at, k) => at + metres * (event.movementY * up[k] - event.movementX * right[k]));
    } else {
      camera.turn -= event.movementX / 150;
      camera.tilt = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, camera.tilt + event.movementY / 150));
    }
    draw();
  });
  canvas.addEventListener("wheel", (event) => {
    // Until the view is clicked, the wheel scrolls the page past it.
    if (document.activeElement !== canvas) return;
    event.preventDefault();
    camera.reach *= 1.15 ** Math.sign(event.deltaY);
    draw();
  }, { passive: false });
  canvas.addEventListener("dblclick", () => { camera = firstView(); draw(); });
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("webglcontextlost", () => figure.classList.remove("live"));

  gl.enable(gl.DEPTH_TEST);
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
  figure.classList.add("live");
  new ResizeObserver(draw).observe(canvas);
  draw();
})();
