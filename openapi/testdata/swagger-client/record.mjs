// Writes requests.json: what swagger-client, the client inside Swagger UI, sends for
// each of the values below, given the document of ../../client_test.go.
//
//	npm install --prefix /tmp/client swagger-client
//	NODE_PATH=/tmp/client/node_modules node record.mjs
import { deepStrictEqual } from "node:assert";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const require = createRequire(import.meta.url);
const client = require("swagger-client");
const here = fileURLToPath(new URL(".", import.meta.url));

const awkward = "a b+c,d&e=f;g%20/ü?#";
const time = "2026-03-04T09:30:00+01:00";
const parts = [{ sku: awkward, qty: 2 }, { sku: "b" }];
const keyed = [
  { text: awkward, number: -3, ratio: 1.5, flag: true, maybe: "m", time, address: "2001:db8::1", "a.b[c]": "d" },
  { number: 0, flag: false },
  { texts: [awkward, "b"] },
  { texts: ["a,b"] },
  { numbers: [1, 2], flags: [true, false], times: [time, time] },
  { commas: ["a b", "c"] },
  { spaces: ["a", "b,c"] },
  { pipes: [1, 2] },
  { colons: ["a", "b,c"] },
  { part: parts[0] },
  { notes: { door: awkward, "a.b c": "d" }, counts: { 1: 2 } },
  { parts },
  { parts: [parts[0]] },
  { parcel: { label: "l", top: parts[0], parts } },
  { parcels: [{ top: parts[1] }, { parts }] },
  { byName: { a: parts[0], b: parts[1] } },
  { sieve: { tags: [awkward, "b"], sizes: [1, 2] } },
  { sieves: [{ tags: ["a", "b"] }, { sizes: [3] }] },
  { groups: { a: ["b", "c"], "d[e]": ["f"] } },
  { grid: [[1, 2], [3]] },
  { settings: [{ a: "b" }, { c: "d" }] },
];
const headers = [
  { "X-Text": "a, b; c", "X-Number": 3, "X-Time": time },
  { "X-Numbers": [1, 2], "X-Commas": ["a b", "c"] },
  { text: "a-b=c" },
  { number: 3 },
  { numbers: [1, 2] },
];
const path = { text: awkward, number: -3, time, numbers: [1, 2], colour: awkward, sizes: [1, 2], commas: ["a b", "c"] };
const upload = { file: "@a.txt", files: ["@b.txt", "@c.txt"], texts: ["a,b", "c"], "scan.title": "t", "scan.file": "@d.txt" };

const urlencoded = "application/x-www-form-urlencoded";
const multipart = "multipart/form-data";
const calls = [
  ...keyed.flatMap((meant) => [["query", meant], ["form", meant, urlencoded], ["form", meant, multipart]]),
  ...headers.map((meant) => ["header", meant]),
  ["path", path],
  ["upload", upload, multipart],
];

function readDocument() {
  const folder = mkdtempSync(join(tmpdir(), "document"));
  const file = join(folder, "openapi.json");
  execFileSync("go", ["test", ".", "-run", "RealClient", "-document", file], { cwd: join(here, "../.."), stdio: "inherit" });
  const text = readFileSync(file);
  rmSync(folder, { recursive: true });
  return text;
}

// withFiles turns each "@name" into a file of that name.
function withFiles(value) {
  if (Array.isArray(value)) return value.map(withFiles);
  return typeof value === "string" && value.startsWith("@") ? new File(["content"], value.slice(1)) : value;
}

// onTheWire returns the request as fetch would send it, with a boundary that is the same on every run.
async function onTheWire({ url, method, headers, body }) {
  if (body instanceof FormData) delete headers["Content-Type"];
  const request = new Request(new URL(url, "http://example.com"), { method, headers, body });
  const boundary = request.headers.get("Content-Type")?.split("boundary=")[1];
  const steady = (text) => (boundary ? text.replaceAll(boundary, "boundary") : text);
  const content = steady(await request.text());
  const { pathname, search } = new URL(request.url);
  const lines = [`${method} ${pathname}${search} HTTP/1.1`, "host: example.com"];
  for (const [name, value] of request.headers) lines.push(`${name}: ${steady(value)}`);
  if (body) lines.push(`content-length: ${Buffer.byteLength(content)}`);
  return [...lines, "", content].join("\r\n");
}

const document = readDocument();
const { spec } = await client.resolve({ spec: JSON.parse(document) });
// The client sends any name that it is given, but Swagger UI has inputs only for those of the document.
const uploadInputs = spec.paths["/upload"].post.requestBody.content[multipart].schema.properties;
deepStrictEqual(Object.keys(uploadInputs), Object.keys(upload).sort());
const requests = [];
for (const [operationId, meant, requestContentType] of calls) {
  const values = Object.fromEntries(Object.entries(meant).map(([name, value]) => [name, withFiles(value)]));
  const input = requestContentType ? { requestBody: values, requestContentType } : { parameters: values };
  requests.push({ meant, sent: await onTheWire(client.buildRequest({ spec, operationId, ...input })) });
}
writeFileSync(join(here, "requests.json"), `{
"client": "swagger-client ${require("swagger-client/package.json").version}",
"document": "${createHash("sha256").update(document).digest("hex")}",
"requests": [
${requests.map((each) => JSON.stringify(each)).join(",\n")}
]}
`);
