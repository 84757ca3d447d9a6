<?xml version="1.0" encoding="UTF-8"?>
<game version="1.2">
  <seq id="ring.1" length="60" type="dna" focus="true">
    <name>ring</name>
    <description>A made-up plasmid with each kind of location</description>
    <organism>Exemplum fictum Examples.</organism>
    <dbxref><xref_db>ExampleDB</xref_db><db_xref_id>R1</db_xref_id></dbxref>
    <residues>
ATGGCCAAAGGGTTTCCCAAATGATGGCCAAAGGGTTTCCCAAATGACCCGGGTTTAAAC
</residues>
  </seq>
  <seq id="CDS-a-protein" length="7" type="aa">
    <description>cds_boundaries:(ring.1:1..31)</description>
    <residues>
MAKDDGQ
</residues>
  </seq>
  <annotation id="source">
    <type>source</type>
    <property><type>organism</type><value>Exemplum fictum</value></property>
    <seq_relationship type="query" seq="ring.1"><span><start>1</start><end>60</end></span></seq_relationship>
    <property><type>bioxmlio:absent</type><value>ID</value></property>
    <property><type>bioxmlio:checksums</type><value>/ID:5c420001</value></property>
  </annotation>
  <annotation id="gene-a">
    <type>gene</type>
    <property><type>locus_tag</type><value>a</value></property>
    <property><type>bioxmlio:absent</type><value>ID</value></property>
    <property><type>bioxmlio:checksums</type><value>/ID:c7d05e86</value></property>
    <feature_set id="mRNA-a">
      <type>transcript</type>
      <property><type>locus_tag</type><value>a</value></property>
      <property><type>bioxmlio:absent</type><value>ID</value></property>
      <property><type>bioxmlio:checksums</type><value>/ID:08395560 parents:c7d05e86</value></property>
      <property><type>span/CDS-a/locus_tag</type><value>a</value></property>
      <property><type>span/CDS-a/EC_number</type><value>1.1.1.1</value></property>
      <property><type>span/CDS-a/note</type><value>a; b = 50%</value></property>
      <property><type>span/CDS-a/bioxmlio:location</type><value>join{[0:10](+), [20:31](+)}</value></property>
      <property><type>span/CDS-a/bioxmlio:instead_of</type><value>join{[0:10](+), [20:&gt;40](+)}</value></property>
      <property><type>span/CDS-a/bioxmlio:absent</type><value>ID</value></property>
      <property><type>span/CDS-a/bioxmlio:absent</type><value>produces_seq</value></property>
      <property><type>span/CDS-a/bioxmlio:absent</type><value>codon_start</value></property>
      <property><type>span/CDS-a/bioxmlio:absent</type><value>stored_translation</value></property>
      <property><type>span/CDS-a/bioxmlio:absent</type><value>Name</value></property>
      <property><type>span/CDS-a/bioxmlio:set:translation</type><value>MAKDDGQ</value></property>
      <property><type>span/CDS-a/bioxmlio:checksums</type><value>/ID:9ae18136 /produces_seq:281f85fb /codon_start:141b8abc /stored_translation:1739c658 /Name:281f85fb /translation:ad0ac283 parents:08395560</value></property>
      <property><type>span/mRNA-a:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/mRNA-a:exon2/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="CDS-a" produces_seq="CDS-a-protein"><type>start_codon</type><seq_relationship type="query" seq="ring.1"><span><start>1</start><end>3</end></span></seq_relationship></feature_span>
      <feature_span id="mRNA-a:exon1"><type>exon</type><seq_relationship type="query" seq="ring.1"><span><start>1</start><end>10</end></span></seq_relationship></feature_span>
      <feature_span id="mRNA-a:exon2"><type>exon</type><seq_relationship type="query" seq="ring.1"><span><start>21</start><end>40</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="gene">
    <type>gene</type>
    <property><type>pseudo</type><value></value></property>
    <seq_relationship type="query" seq="ring.1"><span><start>52</start><end>60</end></span></seq_relationship>
    <seq_relationship type="query" seq="ring.1"><span><start>1</start><end>6</end></span></seq_relationship>
    <property><type>bioxmlio:absent</type><value>ID</value></property>
    <property><type>bioxmlio:checksums</type><value>/ID:56e23d01</value></property>
  </annotation>
  <annotation id="CDS:mRNA:gene">
    <type>gene</type>
    <property><type>bioxmlio:scaffold</type><value>true</value></property>
    <feature_set id="CDS:mRNA">
      <type>transcript</type>
      <property><type>bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/CDS/bioxmlio:location</type><value>[&lt;40:&gt;50](-)</value></property>
      <property><type>span/CDS/bioxmlio:instead_of</type><value>[&lt;40:49](-)</value></property>
      <property><type>span/CDS/bioxmlio:absent</type><value>ID</value></property>
      <property><type>span/CDS/bioxmlio:absent</type><value>translation</value></property>
      <property><type>span/CDS/bioxmlio:set:codon_start</type><value>2</value></property>
      <property><type>span/CDS/bioxmlio:checksums</type><value>/ID:216dd07d /translation:89412d48 /codon_start:141b8abc exons:06c1c2e9</value></property>
      <property><type>span/CDS:mRNA:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="CDS"><type>start_codon</type><seq_relationship type="query" seq="ring.1"><span><start>49</start><end>47</end></span></seq_relationship></feature_span>
      <feature_span id="CDS:mRNA:exon1"><type>exon</type><seq_relationship type="query" seq="ring.1"><span><start>50</start><end>41</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="misc_feature">
    <type>misc_feature</type>
    <seq_relationship type="query" seq="ring.1"><span><start>45</start><end>41</end></span></seq_relationship>
    <seq_relationship type="query" seq="ring.1"><span><start>11</start><end>15</end></span></seq_relationship>
    <property><type>bioxmlio:location</type><value>order{[40:45](-), [10:15](+)}</value></property>
    <property><type>bioxmlio:instead_of</type><value>join{[40:45](-), [10:15](+)}</value></property>
    <property><type>bioxmlio:absent</type><value>ID</value></property>
    <property><type>bioxmlio:checksums</type><value>/ID:38b64dc2</value></property>
  </annotation>
  <annotation id="variation">
    <type>variation</type>
    <property><type>replace</type><value></value></property>
    <seq_relationship type="query" seq="ring.1"><span><start>7</start><end>7</end></span></seq_relationship>
    <property><type>bioxmlio:location</type><value>[7:7](+)</value></property>
    <property><type>bioxmlio:instead_of</type><value>[6:7](+)</value></property>
    <property><type>bioxmlio:absent</type><value>ID</value></property>
    <property><type>bioxmlio:checksums</type><value>/ID:964a5ba6</value></property>
  </annotation>
  <?bioxmlio {"version":4,"for":"ring.1","annotations":{"topology":"circular","data_file_division":"SYN","date":"01-JAN-2000","accessions":["ring"],"sequence_version":1,"keywords":["example"],"source":"Exemplum fictum","taxonomy":[],"references":[{"bioxmlio:is":"Reference","value":{"location":["[0:60]"],"authors":"","consrtm":"","title":"Direct Submission","journal":"","medline_id":"","pubmed_id":"","comment":""}}]},"checksums":{"topology":"25cbfc4f"},"proteins":"qDTW/gkyYpgA","order":[0,1,3,4,2,5,6,7]}?>
</game>
