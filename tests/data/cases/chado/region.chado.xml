<?xml version="1.0" encoding="UTF-8"?>
<chado>
  <organism id="fly"><genus>Exemplum</genus><species>fictum</species></organism>
  <cv id="so" op="force"><name>sequence</name></cv>
  <db id="own"><name>Example</name></db>
  <cvterm id="arm" op="lookup"><cv_id>so</cv_id><name>chromosome_arm</name></cvterm>
  <cvterm id="gene"><cv_id>so</cv_id><name>gene</name></cvterm>
  <cvterm id="exon"><cv_id>so</cv_id><name>exon</name></cvterm>
  <cvterm id="match"><cv_id>so</cv_id><name>match</name></cvterm>
  <cvterm id="partof"><name>partof</name></cvterm>
  <feature id="2R" op="lookup">
    <uniquename>2R</uniquename><type_id>arm</type_id><organism_id>fly</organism_id>
  </feature>
  <_appdata name="title">EG1</_appdata>
  <_appdata name="arm">2R</_appdata>
  <_appdata name="fmin">1000</_appdata>
  <_appdata name="fmax">1030</_appdata>
  <_appdata name="residues">CCATGAAAGTCCAGCCCGGGTAACCCCCCC</_appdata>
  <feature>
    <name>spark</name><uniquename>EG1</uniquename><type_id>gene</type_id><organism_id>fly</organism_id>
    <is_analysis>0</is_analysis><timelastmodified>2004-03-05 10:11:12.5</timelastmodified>
    <dbxref_id><dbxref><db_id>own</db_id><accession>G1</accession></dbxref></dbxref_id>
    <featureprop>
      <type_id><cvterm id="comment"><name>comment</name></cvterm></type_id>
      <value>Second.</value><rank>1</rank>
    </featureprop>
    <featureprop><type_id>comment</type_id><value>First.</value></featureprop>
    <feature_synonym><synonym_id><synonym><name>spk</name></synonym></synonym_id></feature_synonym>
    <feature_dbxref>
      <dbxref_id><dbxref><db_id>own</db_id><accession>A7</accession><version>2</version></dbxref></dbxref_id>
    </feature_dbxref>
    <feature_cvterm>
      <cvterm_id>
        <cvterm>
          <cv_id><cv><name>biological_process</name></cv></cv_id><name>glowing</name>
          <dbxref_id><dbxref><db_id>own</db_id><accession>0042</accession></dbxref></dbxref_id>
        </cvterm>
      </cvterm_id>
    </feature_cvterm>
    <feature_pub><pub_id><pub><uniquename>Ref1</uniquename><title>On glowing</title></pub></pub_id></feature_pub>
    <feature_relationship>
      <type_id><cvterm><name>alleleof</name></cvterm></type_id>
      <subject_id><feature><uniquename>Al1</uniquename><name>spark[1]</name><type_id>gene</type_id></feature></subject_id>
    </feature_relationship>
    <feature_relationship>
      <type_id>partof</type_id>
      <subject_id>
        <feature>
          <uniquename>EG1-RA</uniquename><type_id><cvterm><name>mRNA</name></cvterm></type_id>
          <feature_relationship>
            <type_id>partof</type_id><rank>1</rank>
            <subject_id>
              <feature>
                <uniquename>EG1:1</uniquename><type_id>exon</type_id>
                <featureloc><srcfeature_id>2R</srcfeature_id><fmin>1000</fmin><fmax>1008</fmax><strand>1</strand></featureloc>
              </feature>
            </subject_id>
          </feature_relationship>
          <feature_relationship>
            <type_id>partof</type_id><rank>2</rank>
            <subject_id><feature><uniquename>EG1:2</uniquename></feature></subject_id>
          </feature_relationship>
        </feature>
      </subject_id>
    </feature_relationship>
  </feature>
  <feature>
    <uniquename>EG1:2</uniquename><type_id>exon</type_id>
    <featureloc><srcfeature_id>2R</srcfeature_id><fmin>1014</fmin><fmax>1028</fmax><strand>1</strand></featureloc>
  </feature>
  <feature>
    <uniquename>EG1-PA</uniquename><type_id><cvterm><name>protein</name></cvterm></type_id>
    <residues>MKPG</residues>
    <featureloc><srcfeature_id>2R</srcfeature_id><fmin>1002</fmin><fmax>1020</fmax><strand>1</strand></featureloc>
    <feature_relationship>
      <type_id><cvterm><name>producedby</name></cvterm></type_id>
      <object_id><feature><uniquename>EG1-RA</uniquename></feature></object_id>
    </feature_relationship>
  </feature>
  <feature>
    <uniquename>hit</uniquename><type_id>match</type_id><is_analysis>1</is_analysis>
    <feature_relationship>
      <type_id>partof</type_id>
      <subject_id>
        <feature>
          <uniquename>hit:1</uniquename><type_id>match</type_id>
          <analysisfeature>
            <analysis_id><analysis><program>sim4</program><sourcename>ESTs</sourcename></analysis></analysis_id>
            <rawscore>91</rawscore>
          </analysisfeature>
          <featureloc>
            <srcfeature_id>2R</srcfeature_id><fmin>1002</fmin><fmax>1008</fmax><strand>1</strand>
            <residue_info>ATG-AAA</residue_info>
          </featureloc>
          <featureloc>
            <srcfeature_id><feature><uniquename>est1</uniquename><residues>CATGCAAA</residues></feature></srcfeature_id>
            <fmin>1</fmin><fmax>8</fmax><strand>1</strand><rank>1</rank><residue_info>ATGCAAA</residue_info>
          </featureloc>
        </feature>
      </subject_id>
    </feature_relationship>
  </feature>
</chado>
