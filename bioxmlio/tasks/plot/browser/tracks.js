// The tracks of igv.js, their popups, and the mark on what was found.

const COLOURS = { genes: "#2f5f9e", others: "#777777", evidence: "#3f9a7a" };
const CONTRADICTED = "#cc3311";
const FOUND = "#ffe680";
const FOUND_EDGE = "#a67c00";
// In pixels.
const AROUND_FOUND = 3;
const ARROW = 5;
// In bases.
const HALF_A_SITE = 0.15;

// igv.js puts the names of tracks, and the lines of a popup, into the page as HTML.
function asText(value) {
  return String(value).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

// igv.js calls this on the piece that was clicked.
function popupData(position) {
  const { whole } = this;
  const head = [];
  if (whole.verdict) head.push(["CDS", whole.verdict]);
  if (whole.afterOrigin) head.push(["place", placeText(whole)]);
  const clicked = (whole.parts ?? []).filter((part) => part.start <= position && position <= part.end);
  const lines = [];
  for (const section of [head, ...whole.sections, ...clicked.map((part) => part.section)]) {
    if (lines.length && section.length) lines.push("<hr>");
    for (const [key, value] of section) lines.push({ name: asText(key), value: asText(value) });
  }
  return lines;
}

// igv.js joins all exons of a feature with a line, so each piece is a feature of its own.
function piecesOf(whole) {
  return (whole.pieces ?? [whole]).map(({ start, end, strand, exons }) => ({
    chr: whole.chr,
    name: withWarning(whole.name, whole),
    // A site lies between two bases.
    start: whole.isSite ? start - HALF_A_SITE : start,
    end: whole.isSite ? start + HALF_A_SITE : end,
    strand,
    exons: whole.isSite ? undefined : exons,
    whole,
    popupData,
    // igv.js would else number the exons of each piece from 1.
    implicitExons: Boolean(whole.pieces),
  }));
}

function trackSettings({ name, kind, features }) {
  return {
    name: asText(name),
    type: "annotation",
    features: features.flatMap(piecesOf),
    color: ({ whole }) => (whole.contradicted ? CONTRADICTED : COLOURS[kind]),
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

// Gives both ends of a feature across the origin one row, lest it seem to run on into another.
function alignAcrossOrigin(track) {
  const pieces = [...track.config.features].sort((piece, other) => piece.start - other.start);
  const crossing = [...new Set(pieces.map(({ whole }) => whole).filter((whole) => whole.afterOrigin))];
  if (!crossing.length) return;
  // The stretch that is still free in each row.
  const rows = crossing.map(({ start, afterOrigin }) => ({ start: afterOrigin, end: start }));
  for (const piece of pieces) {
    if (piece.whole.afterOrigin) {
      piece.row = crossing.indexOf(piece.whole);
      continue;
    }
    piece.row = rows.findIndex(({ start, end }) => start <= piece.start && piece.end <= end);
    if (piece.row < 0) piece.row = rows.push({ end: Infinity }) - 1;
    rows[piece.row].start = piece.end;
  }
  redraw(track);
}

function redraw({ trackView }) {
  trackView.checkContentHeight();
  trackView.repaintViews();
}

// Gives the top and the height of a piece's row in its track, in pixels.
function rowOf(piece, track) {
  const height = track.displayMode === "SQUISHED" ? track.squishedRowHeight : track.expandedRowHeight;
  const row = track.displayMode === "COLLAPSED" ? 0 : piece.row;
  return { top: track.margin + row * height - AROUND_FOUND + 1, height };
}

// Makes a track draw what was found on yellow, and always with its label.
function highlightFound(track, isFound) {
  const render = track.render;
  track.render = (piece, firstBase, basesPerPixel, trackHeight, context, options) => {
    if (isFound(piece.whole)) {
      const { top, height } = rowOf(piece, track);
      const [left, right] = [piece.start, piece.end].map((base) => (base - firstBase) / basesPerPixel);
      const box = [left - AROUND_FOUND, top, right - left + 2 * AROUND_FOUND, height];
      context.save();
      context.fillStyle = FOUND;
      context.strokeStyle = FOUND_EDGE;
      context.fillRect(...box);
      context.strokeRect(...box);
      context.restore();
      options = { ...options, drawLabel: true, labelAllFeatures: true };
    }
    render.call(track, piece, firstBase, basesPerPixel, trackHeight, context, options);
  };
}

// Makes a track draw an arrowhead after each 3' end, for igv.js shows no strand on thin exons.
function showStrands(track) {
  const render = track.render;
  track.render = (piece, firstBase, basesPerPixel, trackHeight, context, options) => {
    render.call(track, piece, firstBase, basesPerPixel, trackHeight, context, options);
    const way = { "+": 1, "-": -1 }[piece.strand];
    if (!way || piece.whole.isSite || track.displayMode !== "EXPANDED") return;
    const x = ((way > 0 ? piece.end : piece.start) - firstBase) / basesPerPixel + 2 * way;
    const y = track.margin + piece.row * track.expandedRowHeight + track.featureHeight / 2;
    context.save();
    context.strokeStyle = track.config.color(piece);
    context.beginPath();
    context.moveTo(x, y - ARROW);
    context.lineTo(x + way * ARROW, y);
    context.lineTo(x, y + ARROW);
    context.stroke();
    context.restore();
  };
}

// Scrolls the page to a feature, if it is not in sight below the ruler.
function scrollToFeature(feature, tracks, ruler) {
  for (const track of tracks) {
    const piece = track.config.features.find(({ whole }) => whole === feature);
    if (!piece) continue;
    const { top, height } = rowOf(piece, track);
    if (top + height > track.maxHeight) {
      track.maxHeight = top + height;
      redraw(track);
    }
    const trackTop = track.trackView.viewports[0].viewportElement.getBoundingClientRect().top;
    const rulerBottom = parseFloat(getComputedStyle(ruler).top) + ruler.offsetHeight;
    const isHidden = trackTop + top < rulerBottom || trackTop + top + height > innerHeight;
    if (isHidden) scrollBy(0, trackTop + top - (rulerBottom + innerHeight) / 2);
  }
}
