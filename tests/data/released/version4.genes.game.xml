<?xml version="1.0" encoding="UTF-8"?>
<game version="1.2">
  <seq id="odd" length="116" type="dna" focus="true">
    <name>odd</name>
    <description>Made-up genes that take more than the standard code to read</description>
    <residues>
ATGTGAAAATAACCCATGTGAAGAAAATAACCCATGAAACCCTCCTTTTAACCCCCCATGAAACCCATGGCTGATTAACCCTTAGGGCTGGACTTTCATC
CCATGGGGTAACCCCC
</residues>
  </seq>
  <seq id="CDS-protein" length="3" type="aa">
    <description>cds_boundaries:(odd:1..12)</description>
    <residues>
MUK
</residues>
  </seq>
  <seq id="CDS.3-protein" length="3" type="aa">
    <description>cds_boundaries:(odd:34..43)</description>
    <residues>
MKP
</residues>
  </seq>
  <seq id="CDS.4-protein" length="3" type="aa">
    <description>cds_boundaries:(odd:46..63)</description>
    <residues>
MKF
</residues>
  </seq>
  <annotation id="CDS:mRNA:gene">
    <type>gene</type>
    <property><type>bioxmlio:scaffold</type><value>true</value></property>
    <feature_set id="CDS:mRNA">
      <type>transcript</type>
      <property><type>bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/CDS/transl_except</type><value>(pos:4..6,aa:Sec)</value></property>
      <property><type>span/CDS/bioxmlio:absent</type><value>ID</value></property>
      <property><type>span/CDS/bioxmlio:absent</type><value>produces_seq</value></property>
      <property><type>span/CDS/bioxmlio:absent</type><value>codon_start</value></property>
      <property><type>span/CDS/bioxmlio:absent</type><value>Name</value></property>
      <property><type>span/CDS/bioxmlio:checksums</type><value>/ID:216dd07d /produces_seq:d72f54e5 /codon_start:141b8abc /Name:d72f54e5</value></property>
      <property><type>span/CDS:mRNA:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="CDS" produces_seq="CDS-protein"><type>start_codon</type><seq_relationship type="query" seq="odd"><span><start>1</start><end>3</end></span></seq_relationship></feature_span>
      <feature_span id="CDS:mRNA:exon1"><type>exon</type><seq_relationship type="query" seq="odd"><span><start>1</start><end>12</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="gene-L1">
    <type>gene</type>
    <gene id="mito" association="IS"><name>mito</name></gene>
    <property><type>locus_tag</type><value>L1</value></property>
    <property><type>bioxmlio:absent</type><value>ID</value></property>
    <property><type>bioxmlio:checksums</type><value>/ID:275b3b7c</value></property>
    <feature_set id="mRNA">
      <type>transcript</type>
      <property><type>transl_table</type><value>5</value></property>
      <property><type>protein_id</type><value>P1</value></property>
      <property><type>bioxmlio:absent</type><value>ID</value></property>
      <property><type>bioxmlio:absent</type><value>gene</value></property>
      <property><type>bioxmlio:checksums</type><value>/ID:7b0e3bf3 /gene:00bac14b parents:275b3b7c</value></property>
      <property><type>span/CDS.2/bioxmlio:absent</type><value>ID</value></property>
      <property><type>span/CDS.2/bioxmlio:absent</type><value>codon_start</value></property>
      <property><type>span/CDS.2/bioxmlio:absent</type><value>translation</value></property>
      <property><type>span/CDS.2/bioxmlio:absent</type><value>gene</value></property>
      <property><type>span/CDS.2/bioxmlio:checksums</type><value>/ID:e6aebe31 /codon_start:141b8abc /translation:1ba6bb21 /gene:00bac14b parents:7b0e3bf3</value></property>
      <property><type>span/mRNA:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="CDS.2"><type>start_codon</type><seq_relationship type="query" seq="odd"><span><start>16</start><end>18</end></span></seq_relationship></feature_span>
      <feature_span id="mRNA:exon1"><type>exon</type><seq_relationship type="query" seq="odd"><span><start>16</start><end>30</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="CDS.3:mRNA:gene">
    <type>gene</type>
    <property><type>bioxmlio:scaffold</type><value>true</value></property>
    <feature_set id="CDS.3:mRNA">
      <type>transcript</type>
      <property><type>bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/CDS.3/transl_except</type><value>(pos:43,aa:TERM)</value></property>
      <property><type>span/CDS.3/bioxmlio:absent</type><value>ID</value></property>
      <property><type>span/CDS.3/bioxmlio:absent</type><value>produces_seq</value></property>
      <property><type>span/CDS.3/bioxmlio:absent</type><value>codon_start</value></property>
      <property><type>span/CDS.3/bioxmlio:absent</type><value>Name</value></property>
      <property><type>span/CDS.3/bioxmlio:checksums</type><value>/ID:e76cd406 /produces_seq:7f5333ee /codon_start:141b8abc /Name:7f5333ee</value></property>
      <property><type>span/CDS.3:mRNA:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="CDS.3" produces_seq="CDS.3-protein"><type>start_codon</type><seq_relationship type="query" seq="odd"><span><start>34</start><end>36</end></span></seq_relationship></feature_span>
      <feature_span id="CDS.3:mRNA:exon1"><type>exon</type><seq_relationship type="query" seq="odd"><span><start>34</start><end>43</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="CDS.4:mRNA:gene">
    <type>gene</type>
    <property><type>bioxmlio:scaffold</type><value>true</value></property>
    <feature_set id="CDS.4:mRNA">
      <type>transcript</type>
      <property><type>bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/CDS.4/trans_splicing</type><value></value></property>
      <property><type>span/CDS.4/bioxmlio:location</type><value>join{[57:63](+), [45:51](+)}</value></property>
      <property><type>span/CDS.4/bioxmlio:instead_of</type><value>[57:&gt;63](+)</value></property>
      <property><type>span/CDS.4/bioxmlio:absent</type><value>ID</value></property>
      <property><type>span/CDS.4/bioxmlio:absent</type><value>produces_seq</value></property>
      <property><type>span/CDS.4/bioxmlio:absent</type><value>codon_start</value></property>
      <property><type>span/CDS.4/bioxmlio:absent</type><value>stored_translation</value></property>
      <property><type>span/CDS.4/bioxmlio:absent</type><value>Name</value></property>
      <property><type>span/CDS.4/bioxmlio:set:translation</type><value>MKF</value></property>
      <property><type>span/CDS.4/bioxmlio:checksums</type><value>/ID:e223c283 /produces_seq:5668266d /codon_start:141b8abc /stored_translation:dcd31fd1 /Name:5668266d /translation:cb53ac5b exons:e280686e</value></property>
      <property><type>span/CDS.4:mRNA:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/CDS.4:mRNA:exon2/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="CDS.4" produces_seq="CDS.4-protein"><type>start_codon</type><seq_relationship type="query" seq="odd"><span><start>58</start><end>60</end></span></seq_relationship></feature_span>
      <feature_span id="CDS.4:mRNA:exon1"><type>exon</type><seq_relationship type="query" seq="odd"><span><start>58</start><end>63</end></span></seq_relationship></feature_span>
      <feature_span id="CDS.4:mRNA:exon2"><type>exon</type><seq_relationship type="query" seq="odd"><span><start>46</start><end>51</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="CDS.5:mRNA:gene">
    <type>gene</type>
    <property><type>bioxmlio:scaffold</type><value>true</value></property>
    <feature_set id="CDS.5:mRNA">
      <type>transcript</type>
      <property><type>bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/CDS.5/bioxmlio:location</type><value>[66:75](+)</value></property>
      <property><type>span/CDS.5/bioxmlio:instead_of</type><value>[66:&gt;75](+)</value></property>
      <property><type>span/CDS.5/bioxmlio:absent</type><value>ID</value></property>
      <property><type>span/CDS.5/bioxmlio:absent</type><value>codon_start</value></property>
      <property><type>span/CDS.5/bioxmlio:absent</type><value>translation</value></property>
      <property><type>span/CDS.5/bioxmlio:checksums</type><value>/ID:e3e1a8b4 /codon_start:141b8abc /translation:b0ea2bdb exons:3649b19d</value></property>
      <property><type>span/CDS.5:mRNA:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="CDS.5"><type>start_codon</type><seq_relationship type="query" seq="odd"><span><start>67</start><end>69</end></span></seq_relationship></feature_span>
      <feature_span id="CDS.5:mRNA:exon1"><type>exon</type><seq_relationship type="query" seq="odd"><span><start>67</start><end>75</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="mRNA.2:gene">
    <type>gene</type>
    <property><type>bioxmlio:scaffold</type><value>true</value></property>
    <feature_set id="mRNA.2">
      <type>mRNA</type>
      <property><type>bioxmlio:absent</type><value>ID</value></property>
      <property><type>bioxmlio:checksums</type><value>/ID:74766a67</value></property>
      <property><type>span/mRNA.2:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="mRNA.2:exon1"><type>exon</type><seq_relationship type="query" seq="odd"><span><start>99</start><end>82</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="CDS.6:mRNA:gene">
    <type>gene</type>
    <property><type>bioxmlio:scaffold</type><value>true</value></property>
    <feature_set id="CDS.6:mRNA">
      <type>transcript</type>
      <property><type>bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/CDS.6/bioxmlio:absent</type><value>ID</value></property>
      <property><type>span/CDS.6/bioxmlio:absent</type><value>codon_start</value></property>
      <property><type>span/CDS.6/bioxmlio:absent</type><value>translation</value></property>
      <property><type>span/CDS.6/bioxmlio:checksums</type><value>/ID:e1a716ed /codon_start:141b8abc /translation:c478c013</value></property>
      <property><type>span/CDS.6:mRNA:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/CDS.6:mRNA:exon2/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="CDS.6"><type>start_codon</type><seq_relationship type="query" seq="odd"><span><start>99</start><end>97</end></span></seq_relationship></feature_span>
      <feature_span id="CDS.6:mRNA:exon1"><type>exon</type><seq_relationship type="query" seq="odd"><span><start>99</start><end>94</end></span></seq_relationship></feature_span>
      <feature_span id="CDS.6:mRNA:exon2"><type>exon</type><seq_relationship type="query" seq="odd"><span><start>87</start><end>82</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="polypeptide">
    <type>polypeptide</type>
    <seq_relationship type="query" seq="odd"><span><start>103</start><end>111</end></span></seq_relationship>
    <property><type>bioxmlio:absent</type><value>ID</value></property>
    <property><type>bioxmlio:checksums</type><value>/ID:d3753d32</value></property>
  </annotation>
  <?bioxmlio {"version":4,"for":"odd","annotations":{"topology":"linear","data_file_division":"SYN","date":"01-JAN-2000","accessions":["odd"]},"checksums":{"topology":"25cbfc4f"},"proteins":"0IDhuQocH2iAdPF+4QCzG16gg6jnBA/+UAuw"}?>
</game>
