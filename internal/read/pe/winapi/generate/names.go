package main

import "strings"

// parameterNames has, from Microsoft's documentation, the names that some headers leave out. A function stands for its A and W too.
var parameterNames = map[string]string{
	"URLDownloadToFile":      "pCaller szURL szFileName dwReserved lpfnCB",
	"URLDownloadToCacheFile": "lpUnkcaller szURL szFileName cchFileName dwReserved pBSC",
	"URLOpenBlockingStream":  "pCaller szURL ppStream dwReserved lpfnCB",
	"WinHttpOpen":            "pszAgentW dwAccessType pszProxyW pszProxyBypassW dwFlags",
	"WinHttpConnect":         "hSession pswzServerName nServerPort dwReserved",
	"WinHttpOpenRequest":     "hConnect pwszVerb pwszObjectName pwszVersion pwszReferrer ppwszAcceptTypes dwFlags",
	"WinHttpSendRequest":     "hRequest lpszHeaders dwHeadersLength lpOptional dwOptionalLength dwTotalLength dwContext",
	"WinHttpReceiveResponse": "hRequest lpReserved",
	"WinHttpReadData":        "hRequest lpBuffer dwNumberOfBytesToRead lpdwNumberOfBytesRead",
	"WinHttpWriteData":       "hRequest lpBuffer dwNumberOfBytesToWrite lpdwNumberOfBytesWritten",
	"FCIAddFile":             "hfci pszSourceFile pszFileName fExecute pfnfcignc pfnfcis pfnfcigoi typeCompress",
}

// named returns the names of a function's parameters, given those in its header.
func named(function string, names []string) []string {
	for _, key := range []string{function, function[:len(function)-1]} {
		if known := strings.Fields(parameterNames[key]); len(known) == len(names) && strings.Join(names, "") == "" {
			return known
		}
	}
	return names
}
