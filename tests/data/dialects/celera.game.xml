<game version="Celera 3.0" assembly_version="7" taxon="Exemplum fictum">
  <axis_seq id="AXIS:1" length="500" fasta_path="axis.fasta"><description>An axis</description></axis_seq>
  <feature_set id="W:1">
    <name>draft</name>
    <type>TRANSCRIPT</type>
    <comments author="curator" date="2001">Looks sound.</comments>
    <property name="status" value="new" editable="true"><property name="inner" value="kept"/></property>
    <feature_span id="W:2">
      <type>EXON</type>
      <seq_relationship id="AXIS:1" type="query"><span><start>400</start><end>300</end></span></seq_relationship>
      <evidence type="homology" result="R:2"/>
    </feature_span>
    <feature_span id="W:3">
      <type>EXON</type>
      <seq_relationship id="AXIS:1" type="query"><span><start>200</start><end>100</end></span></seq_relationship>
    </feature_span>
    <feature_span id="W:4">
      <type>START_CODON</type>
      <seq_relationship id="AXIS:1" type="query"><span><start>390</start><end>387</end></span></seq_relationship>
    </feature_span>
    <feature_span id="W:5">
      <type>STOP_CODON</type>
      <seq_relationship id="AXIS:1" type="query"><span><start>143</start><end>140</end></span></seq_relationship>
    </feature_span>
  </feature_set>
  <annotation_obsoletion id="W:9" obsoleted_id="W:8" query_seq_relationship_id="AXIS:1"/>
  <computational_analysis id="C:1">
    <date day="1" month="2" year="2003"/>
    <program>aligner</program>
    <parameter><type>word</type><value>11</value></parameter>
    <database><name>cDNAs</name><version>4</version></database>
    <result_set id="R:1">
      <result_span id="R:2">
        <span_type>HSP</span_type>
        <seq_relationship id="CDNA:1" type="sbjct"><span><start>0</start><end>7</end></span><alignment>ACG-TACG</alignment></seq_relationship>
        <seq_relationship id="AXIS:1" type="query"><span><start>310</start><end>302</end></span><alignment>ACGTTACG</alignment></seq_relationship>
        <property name="percent_id" value="87.5"/>
      </result_span>
    </result_set>
  </computational_analysis>
</game>
