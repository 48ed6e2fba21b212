// Print the volume of each element of an IFC file by GlobalId, as web-ifc meshes it.
const { IfcAPI } = require("web-ifc");

function volume(api, model, placed) {
  const geometry = api.GetGeometry(model, placed.geometryExpressID);
  const data = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
  const faces = api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize());
  const m = placed.flatTransformation;
  // A vertex is a position and a normal. The translation is left out: it changes no volume, and costs digits.
  const at = (i) => [0, 1, 2].map((k) => m[k] * data[6 * i] + m[4 + k] * data[6 * i + 1] + m[8 + k] * data[6 * i + 2]);
  let sum = 0;
  for (let i = 0; i < faces.length; i += 3) {
    const [a, b, c] = [at(faces[i]), at(faces[i + 1]), at(faces[i + 2])];
    sum += a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
  }
  return sum / 6;
}

const api = new IfcAPI();
api.Init().then(() => {
  const model = api.OpenModel(require("fs").readFileSync(process.argv[2]));
  const volumes = {};
  api.StreamAllMeshes(model, (mesh) => {
    const id = api.GetLine(model, mesh.expressID).GlobalId.value;
    volumes[id] = 0;
    for (let i = 0; i < mesh.geometries.size(); i++) volumes[id] += volume(api, model, mesh.geometries.get(i));
  });
  console.log(JSON.stringify(volumes));
});
