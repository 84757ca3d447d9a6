// Finds what a text may mean. A choice has a label, lines of details, the stretches of its view, and
// perhaps the features to mark there, and their gene.

const AROUND_A_MATCH = 40;
// Residues, and what many features have alike. The name of an analysis finds its track.
const NOT_SEARCHED = new Set(
  `translation stored_translation alignment target_alignment Gap cigar score phase codon_start
  transl_table program database source`.split(/\s+/),
);
// How well a text fits, from best to worst.
const [BEGINS_NAME, IN_NAME, WHOLE_WORD, BEGINS_WORD, IN_WORD] = [0, 1, 2, 3, 4];

function geneChoice(gene) {
  const { label, contradicted, features } = gene;
  return { label, contradicted, features, gene, view: around(gene), details: [placeText(gene)] };
}

// The name of one isoform marks only that.
function withIsoformMarked(choice, text) {
  const isMeant = ({ name }) => isSame(name, text) || isSame(name, `${choice.label} (${text})`);
  const meant = choice.features.filter(isMeant);
  return meant.length && !isSame(choice.label, text) ? { ...choice, features: meant } : choice;
}

function featureChoice({ feature, track }) {
  const details = [placeText(feature), track.name];
  return { label: feature.name, features: [feature], view: around(feature), details };
}

function trackChoice({ track }) {
  const [feature] = track.features;
  const details = [`a track of ${feature.chr}`];
  return { label: track.name, features: [feature], view: around(feature), details };
}

function sequenceChoice(sequence) {
  const place = wholeOf(sequence);
  return { label: sequence.name, view: [place], details: [placeText(place), sequence.chromosome?.title] };
}

function stretchChoice(place) {
  return { label: place.chr, view: [place], details: [placeText(place)] };
}

function originChoice(place) {
  return { label: place.chr, view: around(place), details: [placeText(place)] };
}

function tracksOf(sequences) {
  return sequences.flatMap((sequence) => sequence.tracks);
}

// Lists the hits and other features, each with its track.
function featuresOf(sequences) {
  const tracks = tracksOf(sequences).filter(({ kind }) => kind !== "genes");
  return tracks.flatMap((track) => track.features.map((feature) => ({ feature, track })));
}

// As in Python's Genome, a gene's name counts for more than another's synonym.
function genesNamed(text, genes, fits) {
  const ranks = genes.length ? genes[0].names.length : 0;
  for (let rank = 0; rank < ranks; rank++) {
    const found = genes.filter((gene) => gene.names[rank].some((name) => fits(name, text)));
    if (found.length) return found;
  }
  return genes.filter((gene) => gene.features.some(({ name }) => fits(name, text)));
}

// Gives the choices of the first kind of thing that has the text as its name or place.
function choicesNamed(text, { sequences, genes }, current) {
  const partsOf = (name) =>
    sequences.filter(({ chromosome }) => chromosome?.names.some((own) => isSameChromosome(own, name)));
  const attempts = [
    ...[isExact, isSame].flatMap((fits) => [
      () => genesNamed(text, genes, fits).map((gene) => withIsoformMarked(geneChoice(gene), text)),
      () => sequencesNamed(text, sequences, fits).map(sequenceChoice),
      () => chromosomesNamed(text, sequences, fits).map(sequenceChoice),
    ]),
    () => [placeAcrossOrigin(text, sequences, current)].filter(Boolean).map(originChoice),
    () => (placesOfStretch(text, sequences, current) ?? []).map(stretchChoice),
    () => tilesOn(text, sequences, isSame).map(sequenceChoice),
    () => featuresOf(sequences).filter(({ feature }) => isSame(feature.name, text)).map(featureChoice),
    () => chromosomesNamed(text, sequences, isSameChromosome).map(sequenceChoice),
    () => partsOf(text).map(sequenceChoice),
  ];
  for (const attempt of attempts) {
    const choices = attempt();
    if (choices.length) return choices;
  }
  return [];
}

// Gives the keys and values that a click on a feature shows.
function* linesOf(features) {
  for (const { sections, parts = [] } of features) {
    for (const section of [...sections, ...parts.map((part) => part.section)]) {
      yield* section.filter(([key]) => !NOT_SEARCHED.has(key));
    }
  }
}

function excerpt(value, at, length) {
  const [from, to] = [Math.max(at - AROUND_A_MATCH, 0), at + length + AROUND_A_MATCH];
  return `${from ? "..." : ""}${value.slice(from, to)}${to < value.length ? "..." : ""}`;
}

// Returns a function that gives the name or the line in which a text fits best, if it is in any.
function finderOf(text) {
  const escaped = text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/[\s_]+/g, "[\\s_]+");
  const anywhere = new RegExp(escaped, "i");
  const patterns = [
    [WHOLE_WORD, new RegExp(`(?<![a-z0-9])${escaped}(?![a-z0-9])`, "i")],
    [BEGINS_WORD, new RegExp(`(?<![a-z0-9])${escaped}`, "i")],
    [IN_WORD, anywhere],
  ];
  return (names, lines) => {
    const fitting = names.filter((name) => anywhere.test(name));
    const begun = fitting.find((name) => name.search(anywhere) === 0);
    if (fitting.length) return { fit: begun ? BEGINS_NAME : IN_NAME, name: begun ?? fitting[0] };
    let best;
    for (const [key, value] of lines) {
      if (!anywhere.test(value)) continue;
      const [fit, pattern] = patterns.find(([, tried]) => tried.test(value));
      if (!best || fit < best.fit) {
        best = { fit, line: `${key}: ${excerpt(value, value.search(pattern), text.length)}` };
      }
    }
    return best;
  };
}

// Gives a choice for all that has the text in a name or in its details. Genes come before hits.
function choicesContaining(text, { sequences, genes }) {
  const find = finderOf(text);
  const inGene = ({ label, names, features }) =>
    find([label, ...names.flat(), ...features.map(({ name }) => name)], linesOf(features));
  const inSequence = ({ name, otherNames, chromosome, placement, description, organism, files }) =>
    find(
      [name, ...otherNames, ...(chromosome?.names ?? []), ...(placement?.names ?? [])],
      Object.entries({ description, organism, chromosome: chromosome?.title ?? "", files: files.join(", ") }),
    );
  const analyses = tracksOf(sequences).filter(({ kind }) => kind === "evidence");
  const kinds = [
    [genes, inGene, geneChoice],
    [sequences, inSequence, sequenceChoice],
    [analyses.map((track) => ({ track })), ({ track }) => find([track.name], []), trackChoice],
    [featuresOf(sequences), ({ feature }) => find([feature.name], linesOf([feature])), featureChoice],
  ];
  const found = [];
  kinds.forEach(([candidates, findIn, choiceOf], kind) => {
    for (const candidate of candidates) {
      const match = findIn(candidate);
      if (!match) continue;
      const choice = choiceOf(candidate);
      if (match.line) choice.details.push(match.line);
      else if (match.name !== choice.label) choice.label += ` (${match.name})`;
      found.push({ choice, kind, fit: match.fit, isWeak: match.fit > WHOLE_WORD });
    }
  });
  found.sort((a, b) => a.isWeak - b.isWeak || a.kind - b.kind || a.fit - b.fit);
  return found.map(({ choice }) => choice);
}

// Gives a choice to go to, or else a message and perhaps some choices.
function lookUp(text, data, current) {
  const count = (choices) => choices.length.toLocaleString("en");
  const named = choicesNamed(text, data, current);
  if (named.length === 1) return { choice: named[0] };
  if (named.length) return { message: `"${text}" fits ${count(named)} places:`, choices: named };
  const view = text.includes(":") && viewOf(text, data.sequences);
  if (view) return { choice: { view } };
  const choices = choicesContaining(text, data);
  if (choices.length) {
    const places = choices.length === 1 ? "place" : "places";
    return { message: `"${text}" is in the names or details of ${count(choices)} ${places}:`, choices };
  }
  // The page itself adds brackets to some names, as in "wick (!)".
  const bare = text.replace(/\s+\([^()]*\)$/, "");
  if (bare !== text) return lookUp(bare, data, current);
  if (placesOfStretch(text, data.sequences, current)) {
    return { message: `${text} is on no sequence of this page.` };
  }
  return { message: `No gene or sequence is called "${text}", and no name or description contains it.` };
}
