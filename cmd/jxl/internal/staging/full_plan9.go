package staging

// Plan 9's errors are free text.
var fullErrors []error
