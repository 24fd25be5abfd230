<?xml version="1.0" encoding="UTF-8"?>
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="GeoRisk" label="GeoRisk">
        <group id="setUp" label="Set up">
          <menu id="templates" label="New from template" size="large" imageMso="FileNew">
            <!-- templates -->
          </menu>
          <button id="project" tag="project" label="Project" size="large" imageMso="FileOpen" onAction="GeoRiskImport" supertip="From site files and reactions to a ground model and a sized schedule."/>
          <button id="report" tag="report" label="Report" size="large" imageMso="FileSaveAsPdfOrXps" onAction="GeoRiskButton" supertip="Write this workbook's calculation as a PDF."/>
          <button id="import" tag="import" label="Import" size="large" imageMso="ImportTextFile" onAction="GeoRiskImport" supertip="Read AGS, GEF, BRO XML, CSV or .xlsx files into a new workbook."/>
          <button id="insert" tag="insert" label="Insert variables table" size="large" imageMso="TableInsertExcel" onAction="GeoRiskButton" supertip="Put a table to start from at the active cell."/>
          <button id="check" tag="check" label="Check" size="large" imageMso="ErrorChecking" onAction="GeoRiskButton" supertip="Say in words what is wrong on this sheet."/>
          <button id="calculate" tag="calculate" label="Calculate" size="large" imageMso="CalculateNow" onAction="GeoRiskButton" getVisible="GeoRiskOnMac" supertip="Fill in the GR_ cells."/>
        </group>
        <group id="analyse" label="Analyse this sheet">
          <button id="run" tag="run" label="Run" size="large" imageMso="MacroPlay" onAction="GeoRiskButton" supertip="Run the method in this sheet's Settings."/>
          <button id="form" tag="FORM" label="FORM" imageMso="ShapeOval" onAction="GeoRiskButton" supertip="The reliability index and the design point."/>
          <button id="monteCarlo" tag="MC" label="Monte Carlo" imageMso="ChartTypeXYScatterInsertGallery" onAction="GeoRiskButton" supertip="Plain sampling: sure, but slow for rare failures."/>
          <button id="subset" tag="SS" label="Subset simulation" imageMso="Filter" onAction="GeoRiskButton" supertip="Rare failures of any model."/>
          <button id="kriging" tag="AK-MCS" label="AK-MCS" imageMso="ChartTrendline" onAction="GeoRiskButton" supertip="The failure probability from few runs of the model."/>
          <button id="chaos" tag="SPCE" label="SPCE" imageMso="ChartTypeColumnInsertGallery" onAction="GeoRiskButton" supertip="Moments, density and Sobol indices."/>
          <button id="stop" tag="stop" label="Stop" imageMso="CancelRequest" onAction="GeoRiskButton" supertip="Stop the run. Earlier results stay as they are."/>
        </group>
        <group id="learn" label="Learn">
          <button id="help" tag="help" label="Help" size="large" imageMso="Help" onAction="GeoRiskTemplate"/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
