<?xml version="1.0" encoding="UTF-8"?>
<AML:AnalysisModuleLibrary
  xmlns:AML="http://www.openmicroscopy.org/Schemas/AnalysisModule/2008-09"
  xmlns:CLI="http://www.openmicroscopy.org/Schemas/CLI/2008-09"
  xmlns:OME="http://www.openmicroscopy.org/Schemas/OME/2008-09">
  <AML:AnalysisModule ID="Module:1" ModuleName="Find spots" ModuleType="OME::Analysis::CLIHandler"
    Category="Segmentation.Spots" ProgramID="/opt/my tools/spots">
    <OME:Description>Finds spots of &lt;2 µm
      in *every* plane.</OME:Description>
    <AML:Declaration>
      <AML:FormalInput Name="Threshold method" SemanticTypeName="Method" Count="!">
        <AML:LookupTable Name="Methods">
          <AML:Entry Value="01" Label="Otsu's method"/>
          <AML:Entry Value="mean"/>
        </AML:LookupTable>
        <OME:Description>How spots are told from the background.</OME:Description>
      </AML:FormalInput>
      <AML:FormalInput Name="Least volume" SemanticTypeName="Volume" Count="?"/>
      <AML:FormalInput Name="Planes" SemanticTypeName="Plane"/>
      <AML:FormalInput Name="Notes" SemanticTypeName="Note" Count="*"/>
      <AML:FormalOutput Name="Location" SemanticTypeName="Point" Count="*">
        <OME:Description>The centre of each spot.</OME:Description>
      </AML:FormalOutput>
    </AML:Declaration>
    <CLI:ExecutionInstructions ExecutionPoint="onGranularity"/>
  </AML:AnalysisModule>
  <AML:AnalysisModule ID="Module:2" ModuleType="OME::Analysis::CLIHandler" ProgramID="/opt/count">
    <AML:Declaration/>
  </AML:AnalysisModule>
  <AML:Category Path="Segmentation.Spots">
    <OME:Description>Small, bright objects.</OME:Description>
  </AML:Category>
</AML:AnalysisModuleLibrary>
