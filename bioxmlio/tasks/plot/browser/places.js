// Reads and spells places. A place has chr, start and end, and counts from 0. One across the origin
// also has afterOrigin: it runs to the end of its sequence, and on for so many bases.
"use strict";

// The share of a gene's length that is shown on each side of it.
const MARGIN = 0.5;
const AROUND_ONE_BASE = 20;
const STRETCH = /^(?:(.*):)?\s*([0-9][0-9,]*)(?:\s*(?:-|–|\.\.)\s*([0-9][0-9,]*))?$/;

function isExact(name, text) {
  return name === text;
}

function isSame(name, text) {
  return name.toLowerCase() === text.toLowerCase();
}

function isSameChromosome(name, text) {
  const bare = (spelling) => spelling.replace(/^chr(omosome)?[ _]?/i, "");
  return isSame(bare(name), bare(text));
}

function placeText({ chr, start, end, afterOrigin, isSite }) {
  if (isSite) return start ? `${chr}: after base ${start}` : `${chr}: before base 1`;
  const text = `${chr}:${Math.max(Math.round(start), 0) + 1}-${Math.round(end)}`;
  return afterOrigin ? `${text} and 1-${afterOrigin}, across the origin` : text;
}

function wholeOf({ name, length }) {
  return { chr: name, start: 0, end: length };
}

// Gives the stretches that show a place with a margin: one, or one on each side of the origin.
function around({ chr, start, end, afterOrigin }) {
  if (!afterOrigin) {
    const margin = Math.floor(MARGIN * (end - start)) + 1;
    return [{ chr, start: start - margin, end: end + margin }];
  }
  // Both have one scale.
  const width = Math.ceil((1 + MARGIN) * Math.max(end - start, afterOrigin));
  if (2 * width >= end) return [{ chr, start: 0, end }];
  return [{ chr, start: end - width, end }, { chr, start: 0, end: width }];
}

// A sequence's own name counts for more than one that its file gives.
function sequencesNamed(text, sequences, fits) {
  const named = sequences.filter((sequence) => fits(sequence.name, text));
  if (named.length) return named;
  return sequences.filter(({ otherNames }) => otherNames.some((name) => fits(name, text)));
}

function chromosomesNamed(text, sequences, fits) {
  const perhapsWhole = sequences.filter(({ chromosome }) => chromosome && chromosome.isWhole !== false);
  return perhapsWhole.filter(({ chromosome }) => chromosome.names.some((name) => fits(name, text)));
}

function tilesOn(text, sequences, fits) {
  return sequences.filter(({ placement }) => placement?.names.some((name) => fits(name, text)));
}

function onSequences(sequences, start, end) {
  return sequences.filter(({ length }) => start < length).map(({ name }) => ({ chr: name, start, end }));
}

// Gives the place on a sequence that is named as a chromosome, with a note if it may be only a part.
function onChromosome(sequence, start, end) {
  const { name, chromosome } = sequence;
  const note = `Positions count from the start of ${name}, which may be only a part of ${chromosome.title}.`;
  return onSequences([sequence], start, end).map((place) => (chromosome.isWhole ? place : { ...place, note }));
}

// Gives the place on a tile that has all of the stretch, or else on each that has some.
function onTiles(tiles, start, end) {
  const places = tiles.map(({ name, length, placement: { origin, strand } }) => {
    const ends = strand > 0 ? [start - origin, end - origin] : [origin - end, origin - start];
    return { chr: name, start: Math.max(ends[0], 0), end: Math.min(ends[1], length) };
  });
  const size = (place) => place.end - place.start;
  const reached = places.filter((place) => size(place) > 0);
  const whole = reached.find((place) => size(place) === end - start);
  return whole ? [whole] : reached;
}

// Gives the places that a stretch may mean, or null if the text is no stretch. Numbers alone are on
// the sequence in view, or else on its chromosome.
function placesOfStretch(text, sequences, current) {
  const match = STRETCH.exec(text);
  if (!match) return null;
  const [first, last] = [match[2], match[3] ?? match[2]].map((digits) => +digits.replaceAll(",", ""));
  const flank = match[3] ? 0 : AROUND_ONE_BASE;
  const [start, end] = [Math.min(first, last) - 1 - flank, Math.max(first, last) + flank];
  const name = match[1]?.trim();
  if (!name) {
    const own = onSequences([current], start, end);
    if (own.length || !current.placement) return own;
    return onTiles(tilesOn(current.placement.names[0], sequences, isSame), start, end);
  }
  // A looser spelling is tried only if none fits, so that 2L never leads to chr2L beside it.
  for (const fits of [isExact, isSame, isSameChromosome]) {
    const [named, tiles, chromosomes] = [sequencesNamed, tilesOn, chromosomesNamed].map((find) =>
      find(name, sequences, fits),
    );
    if (named.length || tiles.length || chromosomes.length) {
      const found = [
        onSequences(named, start, end),
        onTiles(tiles, start, end),
        chromosomes.flatMap((sequence) => onChromosome(sequence, start, end)),
      ];
      return found.find((places) => places.length) ?? [];
    }
  }
  // An accession such as GO:0005524 only looks like a position.
  return match[3] ? [] : null;
}

// Gives the place across the origin of a circle that a stretch means, as 9001-800 or 9001-10800 do.
function placeAcrossOrigin(text, sequences, current) {
  const match = STRETCH.exec(text);
  if (!match?.[3]) return null;
  const [circle] = match[1] ? sequencesNamed(match[1].trim(), sequences, isExact) : [current];
  const [first, last] = [match[2], match[3]].map((digits) => +digits.replaceAll(",", ""));
  const afterOrigin = last > circle?.length ? last - circle.length : last;
  const isAcross = circle?.isCircular && 0 < afterOrigin && afterOrigin < first && first <= circle.length;
  return isAcross ? { chr: circle.name, start: first - 1, end: circle.length, afterOrigin } : null;
}

// Says where a tile lies on its chromosome.
function placementText({ length, placement }) {
  if (!placement) return "";
  const { names, origin, strand } = placement;
  const start = strand > 0 ? origin : origin - length;
  return `on ${placeText({ chr: names[0], start, end: start + length })}${strand > 0 ? "" : ", reversed"}`;
}

// Reads what the search box and the address hold: a stretch, or two on one sequence side by side.
function viewOf(text, sequences) {
  const places = text.split(/[ +]/).map((word) => placesOfStretch(word, sequences, sequences[0])?.[0]);
  return places.length <= 2 && places.every((place) => place && place.chr === places[0].chr) ? places : null;
}
