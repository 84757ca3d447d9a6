// What the page shows around igv.js: the summary, the lists of contents, and choices.

const LISTED_AT_ONCE = 200;
const CHOICES_AT_ONCE = 12;
const PROGRAMS_NAMED = 20;
const byId = (id) => document.getElementById(id);

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function withWarning(name, { contradicted }) {
  return contradicted ? `${name} (!)` : name;
}

function itemOf(choice, go) {
  const lines = choice.details.filter(Boolean).map((line) => element("small", line));
  const button = element("button", withWarning(choice.label, choice), ...lines);
  button.classList.toggle("contradicted", Boolean(choice.contradicted));
  button.dataset.sequence = choice.view[0].chr;
  button.gene = choice.gene;
  button.onclick = () => go(choice);
  return element("li", button);
}

function listChoices(list, choices, atOnce, go) {
  list.append(...choices.slice(0, atOnce).map((choice) => itemOf(choice, go)));
  if (choices.length > atOnce) {
    const rest = (choices.length - atOnce).toLocaleString("en");
    const more = element("li", element("button", `${rest} more...`));
    more.onclick = () => {
      more.remove();
      listChoices(list, choices.slice(atOnce), LISTED_AT_ONCE, go);
    };
    list.append(more);
  }
}

function offer(message, choices, go) {
  const list = element("ul");
  listChoices(list, choices, CHOICES_AT_ONCE, go);
  byId("found").replaceChildren(message, list);
  byId("found").scrollTop = 0;
  byId("found").scrollIntoView({ block: "nearest" });
}

function lengthText({ length, mayBeLonger, stretches }) {
  const text = `${mayBeLonger ? "at least " : ""}${length.toLocaleString("en")} long`;
  return stretches.length ? text : `${text}, without residues`;
}

function listContents({ sequences, genes }, go) {
  const described = sequences.map((sequence) => ({
    ...sequenceChoice(sequence),
    details: [
      sequence.chromosome?.title,
      lengthText(sequence),
      placementText(sequence),
      sequence.organism,
      sequence.files.join(", "),
    ],
  }));
  listChoices(byId("sequences"), described, LISTED_AT_ONCE, go);
  const ordered = [...genes].sort((gene, other) => other.contradicted - gene.contradicted);
  listChoices(byId("genes"), ordered.map(geneChoice), LISTED_AT_ONCE, go);
  if (!genes.length) byId("genes").append(element("li", "There are none."));
}

function markSequenceInList(name) {
  for (const button of byId("sequences").querySelectorAll("button")) {
    button.ariaCurrent = button.dataset.sequence === name ? "true" : null;
  }
}

// Marks a gene, or none. One that the list has not reached yet is put at its top for the while.
function markGeneInList(gene, go) {
  const list = byId("genes");
  list.querySelector("[aria-current]")?.removeAttribute("aria-current");
  list.querySelector(".out-of-order")?.remove();
  if (!gene) return;
  let button = [...list.querySelectorAll("button")].find((listed) => listed.gene === gene);
  if (!button) {
    list.prepend(itemOf(geneChoice(gene), go));
    list.firstChild.className = "out-of-order";
    button = list.querySelector("button");
  }
  button.ariaCurrent = "true";
  // scrollIntoView would move the page too.
  const [box, panel] = [button, byId("contents")].map((shown) => shown.getBoundingClientRect());
  if (box.top < panel.top || box.bottom > panel.bottom) {
    byId("contents").scrollTop += box.top - panel.top - (panel.height - box.height) / 2;
  }
}

// Counts the CDS as the command does, with a link to those that are contradicted.
function summaryOfChecks({ checks: { confirmed, contradicted, unchecked }, genes }, go) {
  const number = (count) => count.toLocaleString("en");
  const total = confirmed + contradicted + unchecked;
  if (!total) return [];
  let verdict = `${number(contradicted)} contradicted`;
  if (contradicted) {
    const choices = genes.filter((gene) => gene.contradicted).map(geneChoice);
    verdict = element("a", verdict);
    verdict.className = "contradicted";
    verdict.href = `#${choices[0].view.map(placeText).join("+")}`;
    verdict.onclick = async (event) => {
      event.preventDefault();
      await go(choices[0]);
      if (choices.length > 1) offer(`${number(choices.length)} genes have a contradicted CDS:`, choices, go);
    };
  }
  return [
    `${number(total)} CDS: ${number(confirmed)} confirmed by the stored protein, `,
    verdict,
    unchecked ? `, ${number(unchecked)} not checked.` : ".",
  ];
}

function adviceWithoutGenes({ programs }) {
  if (!programs.length) {
    const option = element("code", "--genes-from");
    return ["This page has no genes, and no results of analyses that ", option, " could take for genes."];
  }
  const others = programs.slice(1, PROGRAMS_NAMED).join(", ");
  const rest = programs.length > PROGRAMS_NAMED ? ` and ${programs.length - PROGRAMS_NAMED} more` : "";
  return [
    "This page has no genes. To take the results of an analysis for genes, make it again with ",
    element("code", `--genes-from ${programs[0]}`),
    others ? `. The other analyses are ${others}${rest}.` : ".",
  ];
}

function summarize(data, go) {
  byId("summary").append(...(data.genes.length ? summaryOfChecks(data, go) : adviceWithoutGenes(data)));
  if (data.isCut) {
    const cut = `This page has only the genes that reach into ${data.locus}, and their residues.`;
    byId("summary").prepend(element("strong", cut), " ");
  }
}
