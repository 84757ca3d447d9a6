// Finds the places that a text may mean. A place has chr, start and end, and counts from 0.
"use strict";

// The share of a gene's length that is shown on each side of it.
const MARGIN = 0.5;
const AROUND_ONE_BASE = 20;
const STRETCH = /^(?:(.*):)?\s*([0-9][0-9,]*)(?:\s*(?:-|–|\.\.)\s*([0-9][0-9,]*))?$/;

function around({ chr, start, end }) {
  const margin = Math.floor(MARGIN * (end - start)) + 1;
  return { chr, start: start - margin, end: end + margin };
}

function isSame(one, other) {
  return one.toLowerCase() === other.toLowerCase();
}

// As in Python's Genome: exact spelling first, and a gene's name before another's synonym.
function genesNamed(text, genes) {
  const ranks = genes.length ? genes[0].names.length : 0;
  for (const fits of [(name) => name === text, (name) => isSame(name, text)]) {
    for (let rank = 0; rank < ranks; rank++) {
      const found = genes.filter((gene) => gene.names[rank].some(fits));
      if (found.length) return found;
    }
  }
  return [];
}

// Those that begin with the text come first.
function genesContaining(text, genes) {
  const wanted = text.toLowerCase();
  const found = [];
  for (const gene of genes) {
    const names = [gene.label, ...gene.names.flat()];
    const name = names.find((one) => one.toLowerCase().includes(wanted));
    if (name) found.push({ gene, name, isStart: name.toLowerCase().startsWith(wanted) });
  }
  return found.sort((one, other) => other.isStart - one.isStart);
}

function sequencesNamed(text, sequences) {
  const exact = sequences.filter((one) => one.name === text);
  if (exact.length) return exact;
  return sequences.filter((one) => [one.name, ...one.otherNames].some((name) => isSame(name, text)));
}

function tilesOn(name, sequences) {
  return sequences.filter((one) => one.chromosome?.names.some((own) => isSame(own, name)));
}

function onSequences(sequences, start, end) {
  return sequences.filter((one) => start < one.length).map((one) => ({ chr: one.name, start, end }));
}

// The tile that has most of the stretch comes first.
function onTiles(tiles, start, end) {
  const places = tiles.map(({ name, length, chromosome: { origin, strand } }) => {
    const ends = strand > 0 ? [start - origin, end - origin] : [origin - end, origin - start];
    return { chr: name, start: Math.max(ends[0], 0), end: Math.min(ends[1], length) };
  });
  const size = (place) => place.end - place.start;
  return places.filter((place) => size(place) > 0).sort((one, other) => size(other) - size(one));
}

// Numbers alone are on the sequence in view, or else on its chromosome.
function placesOfStretch(text, sequences, current) {
  const match = STRETCH.exec(text);
  if (!match) return null;
  const [first, last] = [match[2], match[3] ?? match[2]].map((one) => +one.replaceAll(",", ""));
  const flank = match[3] ? 0 : AROUND_ONE_BASE;
  const [start, end] = [Math.min(first, last) - 1 - flank, Math.max(first, last) + flank];
  const name = match[1]?.trim();
  const own = onSequences(name ? sequencesNamed(name, sequences) : [current], start, end);
  const chromosome = name || current.chromosome?.names[0];
  if (own.length || !chromosome) return own;
  return onTiles(tilesOn(chromosome, sequences), start, end).slice(0, 1);
}

function otherFeaturesNamed(text, sequences) {
  const tracks = sequences.flatMap((one) => one.tracks).filter((one) => one.kind !== "genes");
  return tracks.flatMap((one) => one.features.filter((feature) => isSame(feature.name, text)));
}

function choiceOf(gene, name = gene.label) {
  const label = name === gene.label ? name : `${gene.label} (${name})`;
  return { label, place: around(gene), contradicted: gene.contradicted };
}

// Gives a place to go to, or else a message and perhaps some choices.
function lookUp(text, { sequences, genes }, current) {
  const labelled = (place, label = place.chr) => ({ label, place });
  const whole = (one) => labelled({ chr: one.name, start: 0, end: one.length });
  const stretches = placesOfStretch(text, sequences, current);
  const attempts = [
    () => genesNamed(text, genes).map((gene) => choiceOf(gene)),
    () => sequencesNamed(text, sequences).map(whole),
    () => (stretches || []).map((place) => labelled(place)),
    () => tilesOn(text, sequences).map(whole),
    () => otherFeaturesNamed(text, sequences).map((one) => labelled(around(one), one.name)),
  ];
  for (const attempt of attempts) {
    const choices = attempt();
    if (choices.length === 1) return { place: choices[0].place };
    if (choices.length) return { message: `"${text}" fits ${choices.length} places:`, choices };
  }
  const choices = genesContaining(text, genes).map(({ gene, name }) => choiceOf(gene, name));
  if (choices.length) return { message: `No gene is called "${text}". These are close:`, choices };
  if (stretches) return { message: `${text} is on no sequence of this page.` };
  return { message: `No gene or sequence is called "${text}", and no name contains it.` };
}

