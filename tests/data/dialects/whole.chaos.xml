<chaos origin="example">
  <chaos_metadata><chaos_version>1</chaos_version><export_program>by hand</export_program></chaos_metadata>
  <feature>
    <feature_id>s</feature_id><type>contig</type><seqlen>100</seqlen>
    <organismstr>Exemplum fictum (common example)</organismstr>
  </feature>
  <feature><feature_id>est</feature_id><type>EST</type><residues>ACGTACGTAC</residues></feature>
  <feature>
    <feature_id>g</feature_id><dbxrefstr>ExampleDB:G1</dbxrefstr><name>gamma</name><type>gene</type>
    <featureloc><srcfeature_id>s</srcfeature_id><nbeg>60</nbeg><nend>10</nend><phase>n/a</phase></featureloc>
    <featureloc><srcfeature_id>chr</srcfeature_id><nbeg>1060</nbeg><nend>1010</nend><locgroup>1</locgroup></featureloc>
    <featureprop><type>note</type><value>second</value><rank>7</rank></featureprop>
    <featureprop><type>note</type><value>first</value><rank>2</rank></featureprop>
    <feature_dbxref><dbxrefstr>Other:9</dbxrefstr></feature_dbxref>
    <feature_cvterm><cvterm><dbxrefstr>GO:0005634</dbxrefstr></cvterm></feature_cvterm>
    <feature_cvterm><type>has_quality</type><cvterm>SO:0000782</cvterm></feature_cvterm>
    <curator_flag level="high"><why>unknown to the DTD</why></curator_flag>
  </feature>
  <feature>
    <feature_id>site</feature_id><type>insertion_site</type>
    <featureloc><srcfeature_id>s</srcfeature_id><nbeg>30</nbeg><nend>30</nend><strand>-1</strand></featureloc>
  </feature>
  <feature>
    <feature_id>hit</feature_id><type>match</type><is_analysis>1</is_analysis>
    <featureloc><srcfeature_id>est</srcfeature_id><nbeg>10</nbeg><nend>0</nend><rank>1</rank></featureloc>
    <featureloc><srcfeature_id>s</srcfeature_id><nbeg>20</nbeg><nend>30</nend><rank>0</rank></featureloc>
  </feature>
  <feature_relationship><subject_id>site</subject_id><object_id>g</object_id><type>disrupts</type><rank>4</rank></feature_relationship>
  <feature_relationship><subject_id>g</subject_id><object_id>s</object_id><type>part_of</type></feature_relationship>
</chaos>
