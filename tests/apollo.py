"""A plain account of what Apollo 1.11.1 reads in a GAME file, and of what it saves.

It uses none of our code. Apollo's own ``GAMEAdapter`` gave the same proteins for genes like those
of the tests. It leaves out what Apollo does with a gene that it cannot hold.
"""

import re

from Bio.Seq import Seq, reverse_complement
from lxml import etree


def _ends(span):
    return int(span.findtext(".//start")), int(span.findtext(".//end"))


def _properties(element):
    return {one.findtext("type"): one.findtext("value") for one in element.iterfind("property")}


def _to_stop(bases, readthrough=""):
    protein = str(Seq(bases[: len(bases) // 3 * 3]).translate())
    return protein.replace("*", readthrough or "*", 1).partition("*")[0]


def _mrna(transcript, game):
    """List the letters of each exonic base, with its position on the sequence."""
    (seq,) = game.xpath("seq[@focus='true']")
    residues = "".join(seq.findtext("residues").split()).upper()
    offset = int(game.findtext("map_position/span/start", "1")) - 1
    exons = [_ends(one) for one in transcript.xpath("feature_span[type='exon']")]
    way = 1 if exons[0][0] < exons[0][1] else -1
    errors = {
        int(one.findtext("position")) - offset: one
        for one in seq.iter("potential_sequencing_error")
    }
    bases = []
    for start, end in sorted(exons, reverse=way < 0):
        for at in range(start, end + way, way):
            letter = residues[at - 1] if way > 0 else reverse_complement(residues[at - 1])
            if at in errors:
                base = errors[at].findtext("base")
                letter = {
                    "nucleotide_deletion": "",
                    "nucleotide_insertion": f"{base}{letter}",
                    "substitution": base,
                }[errors[at].findtext("type")]
            bases += [(at, one) for one in letter]
    return bases, offset


def _reading(transcript, game):
    """Return the position of the start, and the protein."""
    properties, (bases, offset) = _properties(transcript), _mrna(transcript, game)
    text, places = "".join(letter for _, letter in bases), [at for at, _ in bases]
    begin = places.index(_ends(transcript.xpath("feature_span[type='start_codon']")[-1])[0])
    is_open = properties.get("missing_start_codon") == "true"
    if is_open:
        starts = [found.start() for found in re.finditer("ATG", text)] + [0, 1, 2]
        begin = max(starts, key=lambda at: len(_to_stop(text[at:])))
    if shift := properties.get("plus_1_translational_frame_shift"):
        at = places.index(int(shift) - offset)
        text = text[:at] + text[at + 1 :]
    if shift := properties.get("minus_1_translational_frame_shift"):
        at = places.index(int(shift) - offset)
        text = text[:at] + text[at - 1 :]
    readthrough = properties.get("readthrough_stop_codon", "").replace("true", "X")
    if properties.get("stop_codon_redefinition_as_selenocysteine") == "true":
        readthrough = "U"
    protein = _to_stop(text[begin:], readthrough)
    last = places[min(begin + 3 * len(protein), len(places)) - 1]
    return places[begin], last, protein if is_open else "M" + protein[1:]


def _coding_transcripts(game):
    genes = "annotation[type='gene' or type='pseudogene']"
    return game.xpath(f"{genes}/feature_set[feature_span/type='start_codon']")


def proteins_in_apollo(text):
    """Map the name of each transcript that Apollo translates to its protein."""
    game = etree.fromstring(text.encode())
    return {one.findtext("name"): _reading(one, game)[2] for one in _coding_transcripts(game)}


def _add_span(transcript, kind, start, end):
    numbers = f"<span><start>{start}</start><end>{end}</end></span>"
    xml = f'<type>{kind}</type><seq_relationship type="query">{numbers}</seq_relationship>'
    transcript.append(etree.fromstring(f"<feature_span>{xml}</feature_span>"))


def _is_number(text):
    try:
        float(text)
    except ValueError:
        return False
    return True


def saved_by_apollo(text):
    game = etree.fromstring(text.encode())
    readings = {one: _reading(one, game) for one in _coding_transcripts(game)}
    for transcript in game.xpath("annotation/feature_set"):
        exons = [_ends(one) for one in transcript.xpath("feature_span[type='exon']")]
        for child in transcript.xpath("feature_span | feature_set"):
            transcript.remove(child)
        transcript.find("type").text = "transcript"
        if transcript.getparent().findtext("type") in ("gene", "pseudogene"):
            _add_span(
                transcript, "polypeptide", *readings.get(transcript, (10**9, exons[-1][1]))[:2]
            )
        for exon in exons:
            _add_span(transcript, "exon", *exon)
    for one in game.xpath("//property"):
        if _is_number(one.findtext("value") or "0") and "frame_shift" not in one.findtext("type"):
            one.getparent().remove(one)
    for place in game.xpath("annotation[feature_set]/seq_relationship"):
        place.getparent().remove(place)
    game.set("version", "1.1")
    etree.strip_elements(game, etree.ProcessingInstruction)
    saved = etree.tostring(game, encoding="unicode")
    return re.sub(
        "<value>[^<]*</value>",
        lambda value: value[0].replace("&lt;", "<").replace("&amp;", "&"),
        saved,
    )
