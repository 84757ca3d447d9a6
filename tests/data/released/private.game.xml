<game version="1.2">
  <seq id="s" focus="true" length="15">
    <organism>Exemplum fictum</organism>
    <residues>CCCATGAAATAACCC</residues>
  </seq>
  <annotation id="g">
    <name>g</name>
    <type>gene</type>
    <comment internal="true"><text>a secret that is flagged</text></comment>
    <property><type>owner</type><value>secret@example.org</value></property>
    <feature_set id="t">
      <name>g-RA</name>
      <type>transcript</type>
      <property>
        <type>comment</type>
        <value>a secret that is marked (internal view only)::DATE:2004-01-12 11:13:36::TS:1073924016000</value>
      </property>
      <property>
        <type>comment</type>
        <value>well supported::DATE:2004-01-12 11:13:36::TS:1073924016000</value>
      </property>
      <feature_span>
        <type>start_codon</type>
        <seq_relationship type="query" seq="s"><span><start>4</start><end>6</end></span></seq_relationship>
      </feature_span>
      <feature_span>
        <type>exon</type>
        <seq_relationship type="query" seq="s"><span><start>1</start><end>15</end></span></seq_relationship>
      </feature_span>
    </feature_set>
  </annotation>
</game>
