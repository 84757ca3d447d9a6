// Unpacks the data of the page, and hands it to igv.js.
"use strict";

const COLOURS = { genes: "#2f5f9e", others: "#777777", evidence: "#3f9a7a" };
const CONTRADICTED = "#cc3311";

// igv.js puts the names of tracks, and the lines of a popup, into the page as HTML.
function asText(value) {
  return String(value).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

async function unpackedData() {
  const packed = atob(document.getElementById("data").textContent);
  const bytes = new Uint8Array(packed.length);
  for (let index = 0; index < packed.length; index++) bytes[index] = packed.charCodeAt(index);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

// Makes a FASTA file and its index. Residues that are not known all share one block of N.
function reference(sequences) {
  const block = new Blob(["N".repeat(1 << 22)]);
  const pieces = [];
  const index = [];
  let offset = 0;
  const addUnknown = (count) => {
    for (; count > 0; count -= block.size) pieces.push(block.slice(0, count));
  };
  for (const { name, length, stretches } of sequences) {
    pieces.push(`>${name}\n`);
    offset += name.length + 2;
    index.push([name, length, offset, length, length + 1].join("\t") + "\n");
    let reached = 0;
    for (const [start, residues] of stretches) {
      addUnknown(start - reached);
      pieces.push(residues);
      reached = start + residues.length;
    }
    addUnknown(length - reached);
    pieces.push("\n");
    offset += length + 1;
  }
  return {
    id: " ",
    fastaURL: new File(pieces, "sequences.fa"),
    indexURL: new File(index, "sequences.fa.fai"),
    wholeGenomeView: false,
  };
}

// igv.js calls this on the feature that was clicked.
function popupData(position) {
  const clicked = (this.parts || []).filter((one) => one.start <= position && position <= one.end);
  const lines = [];
  for (const section of [...this.sections, ...clicked.map((one) => one.section)]) {
    if (lines.length) lines.push("<hr>");
    for (const [key, value] of section) lines.push({ name: asText(key), value: asText(value) });
  }
  return lines;
}

function track({ name, kind, features }) {
  for (const feature of features) {
    feature.popupData = popupData;
    if (feature.contradicted) feature.name += " (!)";
  }
  return {
    name: asText(name),
    type: "annotation",
    features,
    color: (feature) => (feature.contradicted ? CONTRADICTED : COLOURS[kind]),
    displayMode: kind === "evidence" ? "SQUISHED" : "EXPANDED",
    squishedRowHeight: 11,
    // The name of the track takes the top of it.
    margin: 24,
    autoHeight: true,
    height: 36,
    minHeight: 36,
    maxHeight: kind === "genes" ? 500 : 160,
  };
}

async function show() {
  if (typeof igv === "undefined") {
    throw new Error(
      "igv.js could not be loaded. Connect to the internet and reload, or make the page again " +
        "with --igv-js FILE, which puts a copy of igv.js inside it.",
    );
  }
  const data = await unpackedData();
  const browser = await igv.createBrowser(document.getElementById("browser"), {
    reference: reference(data.sequences),
    locus: data.locus,
    tracks: data.tracks.map(track),
    flanking: 0,
    showChromosomeWidget: true,
    showSampleNameButton: false,
    // Each of these would ask a server.
    loadDefaultGenomes: false,
    search: false,
    queryParametersSupported: false,
  });
  const places = new Map(data.places);
  const [genes] = browser.findTracks("type", "annotation");
  genes.search = async (name) => places.get(name.toUpperCase());
  window.igvBrowser = browser;
}

const statusLine = document.getElementById("status");
show().then(
  () => statusLine.remove(),
  (error) => (statusLine.textContent = `The browser cannot be shown. ${error.message || error}`),
);
